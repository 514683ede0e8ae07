// Five seconds from the middle of an hour's recording with an empty cache, and the whole of it.
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Workstation } from '../../src/main/workstation.ts';
import { CLI, fakePortAudio } from '../support/tools.js';
import { printTable, quantile, timeOf, timeOnce } from './measure.js';
import { FFMPEG, writeMusic } from './music.js';

/** From the workstation's being given the file to its being heard, half an hour in. */
async function timeToPlay(path) {
  process.env.QRT_PORTAUDIO = fakePortAudio();
  const workstation = new Workstation({ exit: () => undefined });
  await workstation.start();
  const isHeard = new Promise((resolve) =>
    workstation.hub.subscribe(({ meters }) => meters?.outputPeaks[0] > 0 && resolve()),
  );
  const start = performance.now();
  await workstation.handle('admitSounds', { paths: [path] });
  workstation.document.editInto(`sound(1, "${path}")\nplaynote(snd=1)`);
  const { error } = await workstation.handle('play', { subject: { kind: 'mix' }, startAt: 1800 });
  if (error) throw new Error(error);
  await isHeard;
  const seconds = (performance.now() - start) / 1000;
  await workstation.close();
  delete process.env.QRT_PORTAUDIO;
  return seconds;
}

export default async function opening(folder) {
  const cache = join(process.env.QRT_HOME, 'cache/decoded');
  const options = { cwd: folder };
  const cold = (runs, ...args) => {
    const times = Array.from({ length: runs }, () => {
      rmSync(cache, { recursive: true, force: true });
      return timeOnce([process.execPath, CLI, ...args], options);
    });
    return quantile(times, 0.5);
  };
  const seconds = (time) => `${time.toFixed(2)} s`;
  const rows = ['flac', 'mp3', 'm4a', 'ogg'].map((extension) => {
    const name = writeMusic(folder, 60, extension);
    writeFileSync(
      join(folder, 'five.qrt'),
      `sound(1, "${name}")\nplaynote(snd=1, skip=1800, dur=5)`,
    );
    const five = cold(5, 'render', 'five.qrt', '-o', 'five.wav');
    const bytes = readdirSync(cache).reduce(
      (sum, entry) => sum + statSync(join(cache, entry)).size,
      0,
    );
    const seek = timeOf([...FFMPEG, '-ss', '1800', '-t', '5', '-i', name, 'five.wav'], options);
    const decode = timeOf([...FFMPEG, '-i', name, '-f', 'null', '-'], options);
    const whole =
      extension === 'flac'
        ? [cold(3, 'convert', name, 'all.wav'), timeOf([...FFMPEG, '-i', name, 'all.wav'], options)]
            .map(seconds)
            .join(' / ')
        : '';
    return [
      extension,
      seconds(five),
      `${(bytes / 2 ** 20).toFixed(1)} MB`,
      seconds(seek),
      seconds(decode),
      whole,
    ];
  });
  for (const row of rows) {
    rmSync(cache, { recursive: true, force: true });
    row.push(seconds(await timeToPlay(join(folder, `music60.${row[0]}`))));
  }
  printTable(
    [
      'an hour of',
      'QRt: five seconds',
      'cache',
      'ffmpeg: seeking',
      'ffmpeg: decoding all',
      'all to WAV: QRt / ffmpeg',
      'workstation: added to heard',
    ],
    rows,
  );
}
