import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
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
import { clickErrors, clicksAt, toneErrors } from '../support/stretch-measures.js';

const { at, mixOf, render } = scratchFolder();
const RATE = 44100;
const STRETCHES = [0.25, 0.7, 1.01, 2, 7.3, 100];
const rms = (samples) =>
  Math.sqrt(samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length);

function stretched(channels, args, { rate = RATE, ...options } = {}) {
  writeWav(at('in.wav'), channels, { rate });
  return render(`rate=${RATE}\nsound(1, "in.wav")\nplaynote(snd=1, ${args})`, options);
}

function expectTone(samples, hz, level) {
  const errors = toneErrors(samples, RATE, hz, level);
  expect(errors.cents, `${hz} Hz`).toBeLessThan(1);
  expect(errors.decibels, `${hz} Hz`).toBeLessThan(0.5);
}

describe.each(STRETCHES)('stretch=%d', (stretch) => {
  test('a sine keeps its pitch and level', async () => {
    const frameCount = Math.round(Math.max(0.3, 2 / stretch) * RATE);
    for (const hz of [55, 440, 1234.5, 15_000]) {
      const [left] = await stretched([sine(hz, RATE, frameCount, 0.5)], `stretch=${stretch}`);
      expect(left.length).toBe(Math.round(frameCount * stretch));
      // At 100 times, the file's abrupt ends are themselves some seconds long.
      const edge = stretch > 10 ? left.length / 4 : 0;
      expectTone(left.subarray(edge, left.length - edge), hz, 0.5);
    }
  });

  test('clicks land on their places, and stay clicks', async () => {
    const frames = [3001, 14_000, 19_777, 33_333];
    const [left] = await stretched([clicksAt(frames, 40_000)], `stretch=${stretch}`);
    const errors = clickErrors(
      left,
      RATE,
      frames.map((frame) => frame * stretch),
    );
    expect(errors.milliseconds).toBeLessThan(0.1);
    expect(errors.share).toBeGreaterThan(0.95);
  });
});

test('a tone goes on unbroken beneath clicks', async () => {
  const frames = [20_000, 41_111, 60_007];
  const [tone, clicks] = [sine(330, RATE, 80_000, 0.2), clicksAt(frames, 80_000)];
  const [left] = await stretched([tone.map((value, frame) => value + clicks[frame])], 'stretch=3');
  expectTone(left, 330, 0.2);
  expect(
    clickErrors(
      left,
      RATE,
      frames.map((frame) => 3 * frame),
    ).milliseconds,
  ).toBeLessThan(1);
});

test('each partial of a chord keeps its pitch and level', async () => {
  const partials = [220, 277.18, 329.63, 2000];
  const chord = signal(RATE, (frame) =>
    partials.reduce((sum, hz) => sum + 0.2 * Math.sin((2 * Math.PI * hz * frame) / RATE), 0),
  );
  const [left] = await stretched([chord], 'stretch=4');
  for (const hz of partials) expectTone(left, hz, 0.2);
});

test.each([0.5, 2, 10])('noise keeps its level within 1.5 dB at stretch=%d', async (stretch) => {
  const source = noise(RATE, 1, 0.3);
  const [left] = await stretched([source], `stretch=${stretch}`);
  expect(Math.abs(decibels(rms(left) / rms(source)))).toBeLessThan(1.5);
});

test('the stereo image is kept: gain, polarity and a silent side', async () => {
  const source = noise(20_000, 1, 0.3);
  for (const gain of [0.25, -1, 0]) {
    const [left, right] = await stretched(
      [source, source.map((value) => gain * value)],
      'stretch=2.5',
    );
    expect(worstError(right, (frame) => gain * left[frame])).toBeLessThan(1e-5);
  }
});

test('with transp, the pitch changes and the length need not', async () => {
  const [left] = await stretched([sine(440, 48_000, 96_000, 0.5)], 'transp=12, stretch=2', {
    rate: 48_000,
  });
  expect(left.length).toBe(2 * RATE);
  expectTone(left, 880, 0.5);
});

test('with gliss and rev, a click is where the integral of the speed puts it', async () => {
  // Over a note of length L, a glide of an octave has read L (2^(t/L) − 1) / ln 2 by time t.
  const length = 3 * Math.LN2;
  const [left] = await stretched(
    [clicksAt([RATE - 1 - 17_640], RATE)],
    'stretch=3, gliss(0,0,1,12), rev=1',
  );
  expect(left.length).toBe(Math.round(length * RATE));
  expect(clickErrors(left, RATE, [length * Math.log2(1.4) * RATE]).milliseconds).toBeLessThan(0.1);
});

test('stretch=1 changes no sample', async () => {
  const source = noise(5000);
  expect(firstDifference((await stretched([source], 'stretch=1'))[0], source)).toBe(-1);
});

test('a render is the same for any threads, block size and start', async () => {
  const clicks = clicksAt([9000, 30_000], 60_000);
  writeWav(at('rich.wav'), [
    noise(60_000, 1, 0.05).map((value, frame) => value + clicks[frame]),
    sine(300, RATE, 60_000, 0.3),
  ]);
  const text = `sound(1, "rich.wav")
    playnote(snd=1, stretch=2.2, gliss(0,-5,1,14))
    playnote(snd=1, track=2, at=0.31, stretch=0.4, rev=1)
    playnote(snd=1, track=2, at=0.9, stretch=30, skip=0.2, dur=1)
    playnote(snd=1, track=3, at=0.1, stretch=2.2)`;
  const [whole] = await render(text, { threads: 1 });
  const cases = fc.record({
    threads: fc.integer({ min: 1, max: 8 }),
    blockFrames: fc.integer({ min: 1, max: 40_000 }),
    first: fc.integer({ min: 0, max: whole.length - 1 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ first, ...options }) => {
      const [part] = await render(text, { ...options, from: first / RATE });
      expect(firstDifference(part, whole.subarray(first))).toBe(-1);
    }),
    { numRuns: 25 },
  );
});

test.each(['0.2', '101', '0', '-1'])('stretch=%s is refused with its limits', async (value) => {
  const { diagnostics } = await mixOf(`sound(1, null)\nplaynote(snd=1, stretch=${value})`);
  expect(diagnostics.map(({ message }) => message)).toContain(
    `stretch must be within the limits of 0.25 and 100, not ${value}`,
  );
});
