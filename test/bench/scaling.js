// Time and memory of the whole process, as the notes and the length grow tenfold.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, MEASURE_MEMORY } from '../support/tools.js';
import { manyNotes, printTable, timeOf, writeNoise } from './measure.js';

export default function (folder) {
  writeNoise(join(folder, 'noise.wav'), 30);
  const measure = (name, script, ...command) => {
    writeFileSync(join(folder, 'piece.qrt'), script);
    const node = [process.execPath, ...MEASURE_MEMORY];
    const seconds = timeOf([...node, CLI, ...command, 'piece.qrt'], { cwd: folder });
    const megabytes = Number(readFileSync(join(folder, 'megabytes.txt'), 'utf8'));
    return [name, `${seconds.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`];
  };
  const render = ['render', '--bits', '16', '-o', 'mix.wav'];
  const ordered = Array.from(
    { length: 100_000 },
    (_, index) => `playnote(snd=1, at=${index / 2}, dur=0.4)`,
  ).concat('sound(1, "noise.wav")');
  printTable(
    ['job', 'time', 'memory'],
    [
      measure('render 1,000 notes in 6 minutes', manyNotes(1000, 360), ...render),
      measure('render 10,000 notes in 6 minutes', manyNotes(10_000, 360), ...render),
      measure('render 1,000 notes in an hour', manyNotes(1000, 3600), ...render),
      measure('render 10,000 notes in an hour', manyNotes(10_000, 3600), ...render),
      measure('check 10,000 notes', manyNotes(10_000, 3600), 'check'),
      measure('check 100,000 notes', manyNotes(100_000, 36_000), 'check'),
      measure('the same on one track, in order of time', ordered.join('\n'), 'check'),
      measure('the same in reverse order', ordered.toReversed().join('\n'), 'check'),
    ],
  );
}
