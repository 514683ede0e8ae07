import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import {
  decibels,
  firstDifference,
  floatsOf,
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
const NOISE = noise(RATE, 3, 0.1);
writeWav(at('impulse.wav'), [signal(RATE, (frame) => Number(frame === 0))]);
writeWav(at('noise.wav'), [NOISE]);
writeWav(at('tone.wav'), [sine(1000, RATE, 4 * RATE, 0.1)]);
const SOUNDS = 'sound(1, "impulse.wav")\nsound(2, "noise.wav")\nsound(3, "tone.wav")\n';
const leftOf = async (lines, options) => (await render(SOUNDS + lines, options))[0];

function levelAt(response, hz) {
  let [real, imaginary] = [0, 0];
  response.forEach((sample, frame) => {
    real += sample * Math.cos((2 * Math.PI * hz * frame) / RATE);
    imaginary += sample * Math.sin((2 * Math.PI * hz * frame) / RATE);
  });
  return Math.hypot(real, imaginary);
}

/** The analogue prototypes, at the frequency to which the bilinear transform warps `hz`. */
function closedForm(kind, corner, q, hz) {
  const x = Math.tan((Math.PI * hz) / RATE) / Math.tan((Math.PI * corner) / RATE);
  return { lowpass: 1, highpass: x * x, bandpass: x / q }[kind] / Math.hypot(1 - x * x, x / q);
}

test.each(
  ['lowpass', 'highpass', 'bandpass'].flatMap((kind) => [
    [kind, 40, Math.SQRT1_2],
    [kind, 1000, 8],
    [kind, 15_000, 0.5],
  ]),
)('%s=%d at q=%d has its closed-form response', async (kind, corner, q) => {
  const response = await leftOf(
    `playnote(snd=1, ${kind}=${corner}${q === Math.SQRT1_2 ? '' : `, q=${q}`})`,
  );
  for (const hz of [corner / 4, corner * 0.9, corner, corner * 1.1, corner * 1.4]) {
    expect(decibels(levelAt(response, hz) / closedForm(kind, corner, q, hz))).toBeCloseTo(0, 2);
  }
});

test.skipIf(lacks('sox')).each([
  ['lowpass=800, q=2', 'lowpass 800 2q'],
  ['highpass=30', 'highpass 30 0.70710678q'],
  ['bandpass=3000, q=5', 'bandpass 3000 5q'],
  ['eq(200,6dB,1, 4000,-9dB,3)', 'equalizer 200 1q 6 equalizer 4000 3q -9'],
])('%s is the same as sox', async (words, effect) => {
  const theirs = floatsOf(
    execFileSync('sox', [at('noise.wav'), '-t', 'f32', '-', ...effect.split(' ')], {
      stdio: 'pipe',
    }),
  );
  expect(
    decibels(worstError(await leftOf(`playnote(snd=2, ${words})`), (frame) => theirs[frame])),
  ).toBeLessThan(-120);
});

test("a track's filters are added to its notes' own, ahead of gains and after pitch", async () => {
  const [both, alone] = await Promise.all([
    leftOf('track(1, highpass=300, q=3)\nplaynote(snd=2, lowpass=900, amp(0,0,1,1))'),
    leftOf('playnote(snd=1, lowpass=900)\ntrack(1, highpass=300, q=3)'),
  ]);
  const convolved = (frame) =>
    NOISE.slice(0, frame + 1).reduce(
      (sum, sample, index) => sum + sample * alone[frame - index],
      0,
    );
  expect(
    decibels(
      levelAt(alone, 500) /
        closedForm('lowpass', 900, Math.SQRT1_2, 500) /
        closedForm('highpass', 300, 3, 500),
    ),
  ).toBeCloseTo(0, 2);
  expect(
    worstError(both, (frame) => (convolved(frame) * frame) / RATE, 20_000, 20_100),
  ).toBeLessThan(1e-6);
  const octaveUp = await leftOf('playnote(snd=3, transp=12, bandpass=2000, q=20)');
  expect(worstError(octaveUp, () => 0, RATE, RATE + 4410)).toBeCloseTo(0.1, 3);
});

test('a curve moves evenly in octaves', async () => {
  const swept = await leftOf('playnote(snd=3, bandpass(0,250, 1,4000), q=10)');
  const loudest = swept.reduce((best, sample, frame) => (sample > swept[best] ? frame : best), 0);
  expect(loudest / RATE).toBeCloseTo(2, 1);
});

test('a frequency past Nyquist is held just under it', async () => {
  const open = await leftOf('playnote(snd=3, lowpass=1e9)');
  expect(
    worstError(
      open,
      (frame) => 0.1 * Math.sin((2 * Math.PI * 1000 * frame) / RATE),
      RATE,
      2 * RATE,
    ),
  ).toBeLessThan(1e-3);
});

test('a fast sweep at high q stays stable', async () => {
  const zigzag = Array.from({ length: 400 }, (_, index) => `${index},${index % 2 ? 20_000 : 30}`);
  expect(
    worstError(await leftOf(`playnote(snd=2, lowpass(${zigzag}), q=40)`), () => 0),
  ).toBeLessThan(4);
});

test('a sweep has no zipper noise', async () => {
  const swept = await leftOf('playnote(snd=3, dur=0.5, lowpass(0,2000, 1,12000, 2,2000), q=10)');
  // The sixth difference all but removes the tone, and enlarges any step.
  let rest = swept;
  for (let order = 0; order < 6; order++)
    rest = rest.map((sample, frame, all) => sample - (all[frame - 1] ?? 0));
  expect(decibels(worstError(rest, () => 0, 4410, 10_000) / 64)).toBeLessThan(-110);
});

test('threads and blocks change no sample, and the start changes none by −120 dB', async () => {
  const lines = `track(2, eq(60,12dB,8))\nplaynote(snd=3, lowpass(0,200,1,5000), q=12, gliss(0,0,1,5))
playnote(snd=2, track=2, at=0.1, loop=0.01, dur=3, highpass=20)\nplaynote(snd=2, track=3, stretch=2, bandpass=500)`;
  const whole = await leftOf(lines, { threads: 1 });
  for (const options of [
    { threads: 3, blockFrames: 256 },
    { threads: 2, blockFrames: 5000 },
  ]) {
    expect(firstDifference(await leftOf(lines, options), whole)).toBe(-1);
  }
  const late = await leftOf(lines, { from: 1.7 });
  expect(decibels(worstError(late, (frame) => whole[frame + 1.7 * RATE]))).toBeLessThan(-120);
});

test.each([
  ['playnote(snd=1, lowpass=0)', 25, 'lowpass must be more than zero'],
  ['playnote(snd=1, highpass(0,100,1,-5))', 34, 'a value in highpass must be more than zero'],
  ['playnote(snd=1, q=-1)', 19, 'q must be more than zero'],
  ['playnote(snd=1, eq(100,-6,1))', 24, 'for decibels, add dB'],
  ['playnote(snd=1, eq(100,2))', 17, 'but has 2 values'],
  [`playnote(snd=1, eq(${Array(17).fill('100,2,1')}))`, 17, 'the limit is 16 eq bands'],
  ['track(1, lowpass(0,100,1,200))', 10, "only a note's filter can follow a curve"],
])('refused: %s', async (line, column, message) => {
  expect((await mixOf(SOUNDS + line)).diagnostics).toMatchObject([
    { line: 4, column, message: expect.stringContaining(message) },
  ]);
});
