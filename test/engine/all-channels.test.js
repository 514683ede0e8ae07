import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { evenRing } from '../../src/score/ring.ts';
import { firstDifference, noise, signal, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
const QUAD = 'speakers(45, -45, 135, -135)\n';
const LEVELS = [0.5, 0.25, 0.125, 0.0625];
writeWav(at('noise.wav'), [noise(22_050, 1, 0.3)]);
writeWav(
  at('four.wav'),
  LEVELS.map((level) => signal(4410, () => level)),
);
const firstFrameOf = async (text) =>
  (await render(text)).map((channel) => Number(channel[2000].toFixed(6)));

test.each([7, 8])(
  'a ring of %d, nested in itself or read from its file, comes out sample for sample',
  async (count) => {
    const ring = `speakers(${evenRing(count)})\n`;
    const inner = `${ring}sound(1, "noise.wav")\nplaynote(snd=1, azimuth(0,0,1,400))`;
    writeFileSync(at(`ring${count}.qrt`), inner);
    qrt(['render', `ring${count}.qrt`, '-o', `ring${count}.wav`, '--bits', '32f']);
    const wanted = await render(inner);
    for (const type of ['qrt', 'wav']) {
      const outer = await render(
        `${ring}sound(1, "ring${count}.${type}")\nplaynote(snd=1, chan=all)`,
      );
      expect(outer.map((channel, index) => firstDifference(channel, wanted[index]))).toEqual(
        wanted.map(() => -1),
      );
    }
    expect(
      (await mixOf(`${ring}sound(1, "ring${count}.qrt")\nplaynote(snd=1)`)).diagnostics,
    ).toMatchObject([{ severity: 'warning', message: expect.stringContaining('chan=all') }]);
  },
);

test.each([
  ['', LEVELS],
  [', azimuth=90', [0.25, 0.0625, 0.5, 0.125]],
  [', pan=0.75', [0.5, 0.125, 0.125, 0.03125]],
  [', ampl(0,0.5), loop=0.01, dur=1', [0.25, 0.25, 0.0625, 0.0625]],
])('four unnamed channels go one to a speaker%s', async (rest, levels) => {
  expect(
    await firstFrameOf(`${QUAD}sound(1, "four.wav")\nplaynote(snd=1, chan=all${rest})`),
  ).toEqual(levels);
});

test('unnamed channels need as many speakers', async () => {
  expect(
    (await mixOf('sound(1, "four.wav")\nplaynote(snd=1, chan=all)')).diagnostics,
  ).toMatchObject([
    {
      severity: 'error',
      message: 'sound 1 does not say where its 4 channels stand, and the mix has 2 speakers',
    },
  ]);
});

test.skipIf(lacks('ffmpeg'))(
  '5.1 from a compressed file keeps its angles, without its LFE',
  async () => {
    writeWav(
      at('six.wav'),
      [0, 0, 0.5, 0.5, 0.25, 0].map((level) => signal(4410, () => level)),
    );
    execFileSync('ffmpeg', [
      '-v',
      'error',
      '-channel_layout',
      '5.1',
      '-i',
      at('six.wav'),
      at('six.flac'),
    ]);
    const text = `${QUAD}track(1, right=0)\nsound(1, "six.flac")\nplaynote(snd=1, chan=all)`;
    const centre = Number((0.5 * 0.5 * Math.SQRT1_2).toFixed(6));
    expect(await firstFrameOf(text)).toEqual([centre, centre, 0.25, 0]);
  },
);

test('a stretched sound keeps its image, on any number of threads', async () => {
  const [tones, hiss] = [sine(330, 44_100, 44_100, 0.2), noise(44_100, 3, 0.1)];
  const mixed = (a, b) => signal(44_100, (frame) => a * tones[frame] + b * hiss[frame]);
  writeWav(at('image.wav'), [mixed(1, 0), mixed(0, 1), mixed(-0.5, 0), mixed(1, 1)]);
  const text = `${QUAD}sound(1, "image.wav")\nplaynote(snd=1, chan=all, stretch=1.7, lowpass=5000)`;
  const [one, two, three, four] = await render(text, { threads: 1 });
  expect(Math.max(...one.slice(9000, 10_000))).toBeCloseTo(0.2, 1);
  expect(worstError(three, (frame) => -0.5 * one[frame])).toBeLessThan(1e-5);
  expect(worstError(four, (frame) => one[frame] + two[frame])).toBeLessThan(1e-5);
  expect(firstDifference((await render(text, { threads: 3, blockFrames: 512 }))[3], four)).toBe(-1);
});
