// npm runs this as it installs. The package comes with all but the addon built; a checkout does not.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, warmStart } from './addon.js';
import { ROOT } from './steps.js';

if (existsSync(join(ROOT, 'src'))) {
  await import('./build.js');
} else {
  buildAddon();
  warmStart();
}
