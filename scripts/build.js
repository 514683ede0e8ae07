// Installs and builds whatever is missing or out of date, and nothing else.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, warmStart } from './addon.js';
import { installPackages } from './packages.js';
import { ROOT, run, whenChanged } from './steps.js';
import { requireToolchain } from './toolchain.js';

/**
 * @param {string} path
 * @returns {Record<string, { version: string, optional?: boolean }>}
 */
function packagesIn(path) {
  const file = join(ROOT, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
const isInstalled = Object.entries(packagesIn('package-lock.json')).every(
  ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
);
if (!isInstalled) {
  requireToolchain();
  console.error('Installing packages…');
  // No package needs its install script: of naudiodon2, only the PortAudio it carries is used.
  if (!installPackages(ROOT, ['ci'])) process.exit(1);
}

buildAddon();

whenChanged({
  doing: 'Building the workstation',
  inputs: [
    'src',
    'docs/language.md',
    'docs/gestures.md',
    'docs/effects.md',
    'package.json',
    'package-lock.json',
    'scripts/bundle.js',
  ],
  stamp: 'dist/.stamp',
  make() {
    run(process.execPath, [join(ROOT, 'scripts/bundle.js')], { stdio: ['ignore', 2, 2] });
    warmStart();
  },
});
