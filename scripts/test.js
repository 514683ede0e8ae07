// `npm test`: builds what is needed, and runs every test.
import { findChromium } from './chromium.js';
import { run } from './steps.js';

await import('./build.js');
run(process.execPath, [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/vitest.config.js',
]);

process.env.QRT_CHROMIUM = await findChromium();
run(process.execPath, ['node_modules/@playwright/test/cli.js', 'test', '--config', 'e2e']);
