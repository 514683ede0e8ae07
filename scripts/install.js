// npm runs this as it installs. The package comes with all but the addon built; a checkout does not.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildAddon, warmStart } from './addon.js';
import { ROOT } from './steps.js';

// npm would link its global folder to this temporary clone, delete the clone, and report success.
const { npm_config_global: isGlobal, npm_config_install_links: copiesLinks } = process.env;
if (isGlobal === 'true' && copiesLinks !== 'true' && basename(ROOT).startsWith('git-clone')) {
  console.error('To install QRt globally from a git URL, npm needs --install-links.');
  process.exit(1);
}

if (existsSync(join(ROOT, 'src'))) {
  await import('./build.js');
} else {
  buildAddon();
  warmStart();
}
