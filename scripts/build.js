// Installs and builds whatever is missing or out of date, and nothing else.
import { join } from 'node:path';
import { npmScript, ROOT, run, whenChanged } from './steps.js';

/** @param {string} path */
const local = (path) => join(ROOT, path);

whenChanged({
  doing: 'Installing packages',
  inputs: ['package-lock.json'],
  stamp: 'node_modules/.qrt-stamp',
  // No package needs its install script: of naudiodon, only the PortAudio it carries is used.
  make: () =>
    run(
      process.execPath,
      [npmScript(), 'ci', '--ignore-scripts', '--include=dev', '--loglevel=error'],
      {
        stdio: ['ignore', 2, 2],
      },
    ),
});

await import('./build-addon.js');

whenChanged({
  doing: 'Building the workstation',
  inputs: [
    'src',
    'docs/language.md',
    'docs/gestures.md',
    'package.json',
    'package-lock.json',
    'scripts/bundle.js',
  ],
  stamp: 'dist/.stamp',
  make() {
    run(process.execPath, [local('scripts/bundle.js')]);
    run(process.execPath, [local('scripts/warm-start.js')]);
  },
});
