// Half an hour of playing a loop that uses everything, with an edit every half second.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseMix, play } from '../../src/index.ts';
import { fakePortAudio } from '../support/tools.js';
import { printTable, randomNumbers, writeNoise } from './measure.js';

const MINUTES = 30;

function scriptFor(edit, random) {
  const extras = [
    'gliss(0,-7,1,7)',
    'lowpass(0,300,1,9000), q=3',
    'end=3, loop=0.1',
    'stretch=1.5',
    'eq(500,6dB,2), rev=1',
  ];
  const notes = Array.from({ length: 100 }, (_, index) => {
    const place = `snd=${(index % 2) + 1}, track=${(index % 10) + 1}, at=${index * 0.6}`;
    const pitch = index === edit % 100 ? 24 * random() - 12 : 0;
    return `playnote(${place}, dur=4, gain=0.2, transp=${pitch}, reverb=0.3, ${extras[index % 5]})`;
  });
  const room = `reverb(decay=${1 + (Math.floor(edit / 20) % 4)})`;
  const table = ['sound(1, "noise.wav")', 'sound(2, "noise.flac")'];
  return [...table, room, 'output(ceiling=-12dB)', ...notes].join('\n');
}

export default async function (folder) {
  execFileSync('sox', [writeNoise(join(folder, 'noise.wav'), 60), join(folder, 'noise.flac')]);
  process.env.QRT_PORTAUDIO = fakePortAudio();
  const random = randomNumbers();
  let edit = 0;
  const nextMix = () => parseMix(scriptFor(edit++, random), { folder });
  const playback = await play(await nextMix(), { loop: true, to: 60 });
  const rows = [];
  for (let minute = 5; minute <= MINUTES; minute += 5) {
    const megabytes = [];
    for (const end = Date.now() + 5 * 60_000; Date.now() < end; ) {
      await sleep(500);
      playback.update(await nextMix());
      megabytes.push(process.memoryUsage.rss() / 2 ** 20);
    }
    const range = [Math.min(...megabytes), Math.max(...megabytes)];
    rows.push([
      `${minute - 5} to ${minute}`,
      edit,
      ...range.map((size) => `${size.toFixed(0)} MB`),
    ]);
  }
  await playback.stop();
  printTable(['minutes', 'edits so far', 'least memory', 'most'], rows);
}
