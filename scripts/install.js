// npm runs this as it installs. The package comes with all but the addon built; a checkout does not.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildAddon, warmStart } from './addon.js';
import { ROOT } from './steps.js';

/**
 * For `npm install -g` of a git URL, npm links the global folder to the temporary clone that it
 * builds in, and then deletes the clone. An empty folder in the link's place gets the package.
 */
function unlinkTemporaryClone() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix = '' } = process.env;
  if (isGlobal !== 'true' || !basename(ROOT).startsWith('git-clone')) return;
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/qrt');
  if (!existsSync(link) || realpathSync(link) !== realpathSync(ROOT)) return;
  unlinkSync(link);
  mkdirSync(link);
}

if (existsSync(join(ROOT, 'src'))) {
  await import('./build.js');
  unlinkTemporaryClone();
} else {
  buildAddon();
  warmStart();
}
