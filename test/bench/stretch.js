// Time-stretch beside Rubber Band's two engines: whole process, stereo.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sine, writeWav } from '../support/audio.js';
import { clickErrors, clicksAt, toneErrors } from '../support/stretch-measures.js';
import { CLI, lacks } from '../support/tools.js';
import { leftChannelOf, printTable, RATE, timeOf, timeOnce, writeNoise } from './measure.js';

const STRETCHES = [0.25, 0.8, 1.5, 4, 10];
const CLICKS = [0.3, 0.8, 1.17, 1.9, 2.31].map((seconds) => Math.round(seconds * RATE));

const middleHalf = (samples) => samples.subarray(samples.length / 4, (3 * samples.length) / 4);

export default function (folder) {
  const output = join(folder, 'out.wav');
  const rubberband = (engine) => (path, stretch) => [
    'rubberband',
    '-q',
    engine,
    '-t',
    `${stretch}`,
    path,
    output,
  ];
  const stretchers = {
    QRt(path, stretch) {
      writeFileSync(
        join(folder, 'piece.qrt'),
        `sound(1, "${path}")\nplaynote(snd=1, stretch=${stretch})`,
      );
      return [
        process.execPath,
        CLI,
        'render',
        join(folder, 'piece.qrt'),
        '-o',
        output,
        '--bits',
        '16',
      ];
    },
    ...(!lacks('rubberband') && {
      'rubberband --fast': rubberband('--fast'),
      'rubberband --fine': rubberband('--fine'),
    }),
  };
  const stereo = (name, samples) => writeWav(join(folder, name), [samples, samples]);
  const noise = writeNoise(join(folder, 'noise.wav'), 60);
  const tones = [110, 1000].map((hz) => [hz, stereo(`${hz}.wav`, sine(hz, RATE, 8 * RATE, 0.5))]);
  const clicks = stereo('clicks.wav', clicksAt(CLICKS, 3 * RATE));

  const rows = Object.entries(stretchers).map(([name, commandFor]) => {
    const stretched = (path, stretch) =>
      timeOnce(commandFor(path, stretch)) && leftChannelOf(output);
    const errors = STRETCHES.flatMap((stretch) => [
      ...tones.map(([hz, path]) => toneErrors(middleHalf(stretched(path, stretch)), RATE, hz, 0.5)),
      clickErrors(
        stretched(clicks, stretch),
        RATE,
        CLICKS.map((frame) => frame * stretch),
      ),
    ]);
    const all = (measure) => errors.flatMap((each) => each[measure] ?? []);
    return [
      name,
      `${timeOf(commandFor(noise, 2)).toFixed(2)} s`,
      `${Math.max(...all('cents')).toFixed(2)} cents`,
      `${Math.max(...all('decibels')).toFixed(2)} dB`,
      `${Math.max(...all('milliseconds')).toFixed(1)} ms`,
      `${(100 * Math.min(...all('share'))).toFixed(0)}%`,
    ];
  });
  printTable(
    ['stretcher', 'time', 'pitch', 'level', 'click is off by', 'its energy within 10 ms'],
    rows,
  );
}
