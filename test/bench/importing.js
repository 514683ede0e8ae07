// The whole `qrt import` command, on a song of 20,000 notes with bends and changes of tempo,
// and `qrt export` and `qrt import` on a project of 10,000 items.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bend, midiFile, note, tempo } from '../support/midi.js';
import { CLI } from '../support/tools.js';
import { printTable, timeOf, writeNoise } from './measure.js';

export default function importing(folder) {
  const times = (count, make) => Array.from({ length: count }, (_, step) => make(step)).flat();
  const tracks = [
    times(500, (step) => [tempo(step && 1920, 400_000 + 100 * step)]),
    times(10_000, (step) => [bend(96, (step % 16) * 500)]),
    ...times(8, (channel) => [
      times(2500, (step) => note(step % 7, 40 + (step % 48), 380, channel)),
    ]),
  ];
  writeFileSync(join(folder, 'song.mid'), midiFile(tracks));
  writeNoise(join(folder, 'noise.wav'), 2);
  const command = [
    process.execPath,
    CLI,
    'import',
    'song.mid',
    '--sound',
    'noise.wav',
    '-o',
    'song.qrt',
  ];
  printTable(['notes', 'import, s'], [['20,000', timeOf(command, { cwd: folder }).toFixed(2)]]);

  const notes = times(10_000, (step) => [
    `playnote(snd=1, track=${1 + (step % 16)}, at=${step / 8}, skip=0.1, dur=1, gain=-3dB, pan=0.3, fadein=0.01, fadeout(0.1, ${step % 4 ? 'exp' : 'trig'}), amp(0,1,1,0.5))`,
  ]);
  writeFileSync(join(folder, 'items.qrt'), `sound(1, "noise.wav")\n${notes.join('\n')}\n`);
  const secondsOf = (...args) =>
    timeOf([process.execPath, CLI, ...args], { cwd: folder }).toFixed(2);
  printTable(
    ['10,000 items', 'export, s', 'import, s'],
    ['rpp', 'ardour'].map((format) => [
      format,
      secondsOf('export', 'items.qrt', '-o', `items.${format}`, '--yes'),
      secondsOf('import', `items.${format}`, '-o', 'back.qrt'),
    ]),
  );
}
