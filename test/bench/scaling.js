// Time and memory of the whole process, as the notes and the length grow tenfold.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../support/tools.js';
import { manyNotes, printTable, timeOf, writeNoise } from './measure.js';

export default function (folder) {
  writeNoise(join(folder, 'noise.wav'), 30);
  writeFileSync(
    join(folder, 'memory.cjs'),
    `process.on('exit', () => require('fs').writeFileSync('memory.txt', String(process.resourceUsage().maxRSS)))`,
  );
  const measure = (name, script, ...command) => {
    writeFileSync(join(folder, 'piece.qrt'), script);
    const node = [process.execPath, '--require', './memory.cjs'];
    const seconds = timeOf([...node, CLI, ...command, 'piece.qrt'], { cwd: folder });
    const megabytes = readFileSync(join(folder, 'memory.txt'), 'utf8') / 1024;
    return [name, `${seconds.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`];
  };
  const render = ['render', '--bits', '16', '-o', 'mix.wav'];
  printTable(
    ['job', 'time', 'memory'],
    [
      measure('render 1,000 notes in 6 minutes', manyNotes(1000, 360), ...render),
      measure('render 10,000 notes in 6 minutes', manyNotes(10_000, 360), ...render),
      measure('render 1,000 notes in an hour', manyNotes(1000, 3600), ...render),
      measure('render 10,000 notes in an hour', manyNotes(10_000, 3600), ...render),
      measure('check 10,000 notes', manyNotes(10_000, 3600), 'check'),
      measure('check 100,000 notes', manyNotes(100_000, 36_000), 'check'),
    ],
  );
}
