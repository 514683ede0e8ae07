import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderSamples } from '../../src/index.ts';
import { firstDifference, noise, signal, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, render, mixOf } = scratchFolder();
const RATE = 1000;
const [LEFT, RIGHT] = [noise(5000, 1), noise(5000, 2)];
writeWav(at('one.wav'), [signal(20 * RATE, () => 1)], { rate: RATE });
writeWav(at('noise.wav'), [LEFT, RIGHT], { rate: RATE, bits: '16' });
writeWav(at('fast.wav'), [noise(40_000, 3)], { rate: 48000, bits: '24' });

/** Sound 1 is 20 s of the value 1, so that a render shows its gain. */
const SETUP = `rate=${RATE}\nsound(1, "one.wav")\nsound(2, "noise.wav")\n`;
const play = (lines) => render(SETUP + lines);

function expectCurve(samples, gainAtSeconds) {
  expect(worstError(samples, (frame) => gainAtSeconds(frame / RATE))).toBeLessThan(1e-6);
}

/** Straight lines through time,value pairs. */
const lines =
  (...pairs) =>
  (time) => {
    let index = 0;
    while (pairs[index + 2] <= time) index += 2;
    const [t0, v0, t1 = Infinity, v1 = v0] = pairs.slice(index);
    return v0 + ((v1 - v0) * Math.max(0, time - t0)) / (t1 - t0);
  };

describe('placing', () => {
  test('a note at unity is its source, bit for bit, from the nearest frames', async () => {
    const [left, right] = await play('playnote(snd=2, at=0.3006, skip=1.0004, dur=2.0006)');
    const expected = (source) =>
      signal(301 + 2001, (frame) => (frame < 301 ? 0 : source[frame - 301 + 1000]));
    expect([
      firstDifference(left, expected(LEFT)),
      firstDifference(right, expected(RIGHT)),
    ]).toEqual([-1, -1]);
  });

  test('rev plays the same stretch backwards, while curves run forwards', async () => {
    const [left] = await play('playnote(snd=2, skip=1, dur=2, rev=1, amp(0,0,1,1))');
    expectCurve(left, (time) => (LEFT[2999 - Math.round(time * RATE)] * time) / 2);
  });

  test('chan picks channels', async () => {
    expect(await play('playnote(snd=2, chan(2,1))')).toEqual([RIGHT, LEFT]);
    expect(await play('playnote(snd=2, chan=2)')).toEqual([RIGHT, RIGHT]);
  });

  test('tracks add, and muted ones keep their time', async () => {
    const [left] = await play(
      'track(3, mute)\nplaynote(snd=2)\nplaynote(snd=2, track=2, chan=2)\nplaynote(snd=1, track=3)',
    );
    expect(
      firstDifference(
        left,
        signal(20_000, (frame) => (LEFT[frame] ?? 0) + (RIGHT[frame] ?? 0)),
      ),
    ).toBe(-1);
  });

  test('the rate is the highest among the sounds, and at least 44100', async () => {
    expect((await mixOf('sound(1, "one.wav")')).score.rate).toBe(44100);
    expect((await mixOf('sound(1, "one.wav")\nsound(2, "fast.wav")')).score.rate).toBe(48000);
  });
});

describe('level', () => {
  test.each([
    ['amp(0,.2,2,.5,9,1,10,0)', lines(0, 0.2, 4, 0.5, 18, 1, 20, 0)],
    ['amp(0,.2,2,.5,|,9,1,10,0)', lines(0, 0.2, 2, 0.5, 19, 1, 20, 0)],
    ['amp(0,1,1,1,1,.25,2,.25)', (time) => (time < 10 ? 1 : 0.25)],
    ['amp(7,.5)', () => 0.5],
    ['amp(2,.5,3,1,|)', lines(2, 0.5, 3, 1)],
    ['amp(0,0,1,1), fadeout=20', (time) => (time / 20) * (1 - time / 20)],
  ])('%s', async (args, expected) => {
    for (const channel of await play(`playnote(snd=1, ${args})`)) expectCurve(channel, expected);
  });

  test.each([
    ['linear', (x) => x],
    ['trig', (x) => Math.sin((Math.PI * x) / 2)],
    ['invtrig', (x) => 1 - Math.cos((Math.PI * x) / 2)],
    ['exp', (x) => 1 - (1 - x) ** 2],
    ['invexp', (x) => x * x],
  ])('%s fades', async (name, shape) => {
    const [left] = await play(`playnote(snd=1, fadein(2, ${name}), fadeout(5, ${name}))`);
    expectCurve(left, (time) => shape(Math.min(1, time / 2, (20 - time) / 5)));
  });

  test('a moving pan bends at the centre, and ampl and ampr each act on one side', async () => {
    const [left, right] = await play(
      'playnote(snd=1, ampl(0,.5), amp(0,.5), pan(0,left,1,right), ampr(0,0,1,1))',
    );
    expectCurve(left, (time) => 0.25 * Math.min(1, 2 * (1 - time / 20)));
    expectCurve(right, (time) => 0.5 * (time / 20) * Math.min(1, (2 * time) / 20));
  });

  test('every gain multiplies', async () => {
    const [left, right] = await render(`rate=${RATE}
      sound(1, "one.wav", gain=0.8)
      track(2, left=0.5, right=-20dB)
      output(left=0.9, right=2)
      playnote(snd=1, track=2, gain=0.7, pan=0.75)
      trackamp(2, 0,1, 20,0)
      offset=5
      trackamp(2, 0,1, 5,0.5)
      trackamp(1, 0,0)`);
    const curves = (time) => lines(0, 1, 20, 0)(time) * lines(5, 1, 10, 0.5)(time);
    expectCurve(left, (time) => 0.8 * 0.7 * 0.5 * 0.9 * curves(time));
    expectCurve(right, (time) => 0.8 * 0.7 * 0.5 * 0.1 * 2 * curves(time));
  });

  test('a cut note keeps its stretch, and fades for 2 ms up to the cut', async () => {
    writeWav(at('one-fast.wav'), [signal(48000, () => 1)], { rate: 48000 });
    const [left] = await render(
      'sound(1, "one-fast.wav")\nplaynote(snd=1, amp(0,0,1,1))\nplaynote(snd=1, at=0.5, dur=0.1, gain=0)',
    );
    const expected = (frame) => (frame / 48000) * Math.max(0, Math.min(1, (24000 - frame) / 96));
    expect(left).toHaveLength(28800);
    expect(worstError(left, expected)).toBeLessThan(1e-6);
  });
});

test('a render is the same for any thread count, block size and starting point', async () => {
  const real = (min, max) =>
    fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
  const note = fc
    .tuple(
      fc.constantFrom(2, 3),
      fc.integer({ min: 1, max: 4 }),
      real(0, 0.5),
      real(0, 0.5),
      real(0.01, 0.6),
      fc.oneof(fc.constant(0), real(-30, 30)),
      real(-24, 24),
      fc.subarray([
        'gliss(0,0,1,G,1,3,2,G)',
        'amp(0,0,1,1,3,0.2)',
        'pan(0,0,1,1)',
        'rev=1',
        'fadein(0.1, trig)',
      ]),
    )
    .map(
      ([snd, track, start, skip, dur, transp, bend, extras]) =>
        `playnote(snd=${snd}, track=${track}, at=${start}, skip=${skip}, dur=${dur}, transp=${transp}, ${extras.join(', ').replaceAll('G', bend)})`,
    );
  const way = fc.record({
    threads: fc.integer({ min: 1, max: 5 }),
    blockFrames: fc.integer({ min: 1, max: 20_000 }),
    share: real(0, 0.99),
  });

  await fc.assert(
    fc.asyncProperty(
      fc.array(note, { minLength: 1, maxLength: 8 }),
      way,
      async (notes, { share, ...options }) => {
        const mix = await mixOf(`sound(2, "noise.wav")\nsound(3, "fast.wav")\n${notes.join('\n')}`);
        const whole = await renderSamples(mix, { threads: 1 });
        const first = Math.floor(whole.frameCount * share);
        const part = await renderSamples(mix, { ...options, from: first / whole.rate });
        expect(firstDifference(part.samples, whole.samples.subarray(2 * first))).toBe(-1);
      },
    ),
    { numRuns: 150 },
  );
});
