// `npm test`: the unit tests, and a pass through each window.
// `npm run test:all` passes --all, for every test; with --rest as well, it leaves out those of `npm test`.
import { findChromium } from './chromium.js';
import { run } from './steps.js';

await import('./build.js');
const runsQuick = !process.argv.includes('--rest');
const runsRest = process.argv.includes('--all');

const projects = [...(runsQuick ? ['unit'] : []), ...(runsRest ? ['slow', 'real time'] : [])];
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/vitest.config.js'];
run(process.execPath, [...vitest, ...projects.map((name) => `--project=${name}`)]);

process.env.QRT_CHROMIUM = await findChromium();
const choice = runsQuick && runsRest ? [] : [runsQuick ? '--grep' : '--grep-invert', '@quick'];
run(process.execPath, [
  'node_modules/@playwright/test/cli.js',
  'test',
  '--config',
  'e2e',
  ...choice,
]);

if (runsRest) run(process.execPath, ['scripts/test-systems.js']);
