import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderToFile } from '../../src/index.ts';
import {
  decibels,
  firstDifference,
  noise,
  signal,
  sine,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, render } = scratchFolder();
const RATE = 44_100;
const DRUMS = '/usr/share/sonic-pi/samples/loop_amen_full.flac';
const lacksWitness = lacks('ffmpeg') || (!process.env.CI && !existsSync(DRUMS));
const QUIET = noise(6 * RATE, 1, 0.1);
writeWav(at('burst.wav'), [QUIET.map((sample, frame) => (frame === RATE ? 2 : sample)), QUIET]);
writeWav(at('bass.wav'), [sine(49, RATE, 3 * RATE)]);

function metered(path) {
  const { stderr } = spawnSync(
    'ffmpeg',
    [
      '-nostats',
      '-i',
      path,
      '-af',
      'ebur128=peak=true:metadata=1,ametadata=print',
      '-f',
      'null',
      '-',
    ],
    { encoding: 'utf8', maxBuffer: 1 << 26 },
  );
  const last = (key) =>
    Number([...stderr.matchAll(new RegExp(`r128\\.${key}=(\\S+)`, 'g'))].at(-1)[1]);
  return { lufs: last('I'), truePeak: decibels(last('true_peak')) };
}

test.skipIf(lacksWitness).each([44_100, 48_000])(
  "drums pushed 12 dB over stay under it on ffmpeg's meter, at %d Hz",
  async (rate) => {
    const mix = await mixOf(
      `sound(1, "${DRUMS}")\noutput(ceiling=-1dB)\nplaynote(snd=1, gain=12dB)`,
    );
    await renderToFile(mix, at('drums.wav'), { rate, bits: '32f' });
    const { truePeak } = metered(at('drums.wav'));
    expect(truePeak).toBeLessThanOrEqual(-1);
    expect(truePeak).toBeGreaterThan(-1.3);
  },
);

test.skipIf(lacksWitness)(
  'a loudness that needs the limiter is reached within 0.2 LU',
  async () => {
    const mix = await mixOf(`sound(1, "${DRUMS}")\noutput(ceiling=-6dB)\nplaynote(snd=1)`);
    await renderToFile(mix, at('loud.wav'), { loudness: -15 });
    const { lufs, truePeak } = metered(at('loud.wav'));
    expect(Math.abs(lufs + 15)).toBeLessThanOrEqual(0.2);
    expect(truePeak).toBeLessThanOrEqual(-6);
    await expect(renderToFile(mix, at('loud.wav'), { loudness: -3 })).rejects.toThrow(
      'under its ceiling the mix cannot reach -3 LUFS',
    );
  },
);

test('it adds no delay, turns both channels down alike, and leaves the rest untouched', async () => {
  const [left, right] = await render('sound(1, "burst.wav")\noutput(ceiling=0.5)\nplaynote(snd=1)');
  expect(left.length).toBe(QUIET.length);
  expect(left[RATE]).toBeLessThanOrEqual(0.5);
  expect(right[RATE] / QUIET[RATE]).toBeCloseTo(left[RATE] / 2, 5);
  for (const part of [[0, 0.95 * RATE], [2 * RATE]])
    expect(firstDifference(left.slice(...part), QUIET.slice(...part))).toBe(-1);
});

test('a steady bass note, 12 dB over, is turned down and not distorted', async () => {
  const [left] = await render('sound(1, "bass.wav")\noutput(ceiling=-12dB)\nplaynote(snd=1)');
  const tone = signal(left.length, (frame) => Math.sin((2 * Math.PI * 49 * frame) / RATE));
  const level = left[RATE + 225] / tone[RATE + 225];
  expect(decibels(level)).toBeCloseTo(-12.1, 0);
  expect(
    decibels(worstError(left, (frame) => level * tone[frame], RATE, 2 * RATE) / level),
  ).toBeLessThan(-80);
});

test('a ceiling must be above silence', async () => {
  expect((await mixOf('output(ceiling=-1)')).diagnostics).toMatchObject([
    { column: 16, message: expect.stringContaining('for decibels, add dB') },
  ]);
});
