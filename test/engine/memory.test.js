import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readWav, wavBytes } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI, MEASURE_MEMORY, ROOT } from '../support/tools.js';

const { folder, at } = scratchFolder();

/** Renders a sparse file of silence in a process of its own, and gives its peak memory. */
function megabytesToRender(seconds) {
  const header = wavBytes([[], []], { bits: '16' });
  const dataBytes = seconds * 44100 * 4;
  header.writeUInt32LE(36 + dataBytes, 4);
  header.writeUInt32LE(dataBytes, 40);
  writeFileSync(at('long.wav'), header);
  truncateSync(at('long.wav'), 44 + dataBytes);
  const program = `
    const { parseMix, renderToFile } = await import(process.argv[1]);
    const mix = await parseMix('sound(1, "long.wav")\\nplaynote(snd=1)\\nplaynote(snd=1, track=2, transp=7, dur=${seconds / 20})');
    const { frameCount } = await renderToFile(mix, 'out.cdr');
    console.log(frameCount);`;
  const args = ['--input-type=module', '-e', program, join(ROOT, 'dist/node/index.js')];
  const frameCount = execFileSync(process.execPath, [...MEASURE_MEMORY, ...args], { cwd: folder });
  expect(Number(frameCount)).toBe(seconds * 44100);
  return Number(readFileSync(at('megabytes.txt'), 'utf8'));
}

test('a two-hour file renders in the memory that a minute takes, and under 200 MB', () => {
  const [minute, twoHours] = [megabytesToRender(60), megabytesToRender(7200)];
  expect(twoHours).toBeLessThan(Math.min(200, minute + 15));
});

test('5,000 soundfiles are mixed under a limit of 256 open files', () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index + 1);
  const click = wavBytes([[1 / 32768]], { bits: '16' });
  for (const number of numbers) writeFileSync(at(`${number}.wav`), click);
  const lines = numbers.flatMap((number) => [
    `sound(${number}, "${number}.wav")`,
    `playnote(snd=${number}, track=${(number % 250) + 1}, at=${Math.floor((number - 1) / 250) / 441})`,
  ]);
  const command = [process.execPath, CLI, 'render', '-', '--bits', '16', '-o', 'many.wav'];
  execFileSync('sh', ['-c', 'ulimit -n 256 && exec "$@"', 'sh', ...command], {
    cwd: folder,
    input: lines.join('\n'),
    stdio: 'pipe',
  });
  const [left] = readWav(at('many.wav')).channels;
  expect([...left].filter(Boolean)).toEqual(Array(20).fill(250));
});
