// Renders a moment of an example, so that the command saves its compiled code for later starts.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from './steps.js';

const folder = mkdtempSync(join(tmpdir(), 'qrt-'));
const render = ['render', 'examples/lanterns.qrt', '--to', '0.1', '-o', join(folder, 'mix.wav')];
run(process.execPath, ['dist/cli/qrt.cjs', ...render], {
  env: { ...process.env, QRT_HOME: folder, QRT_SAVE_COMPILED: '1' },
  stdio: ['ignore', 'ignore', 'pipe'],
});
rmSync(folder, { recursive: true });
