import { expect, test } from 'vitest';
import { planOf } from '../../src/engine/plan/plan.ts';
import { blocksRead } from '../../src/engine/plan/read-ahead.ts';
import { decibels, noise, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf, render, qrt } = scratchFolder();
const RATE = 44_100;
const NOISE = noise(RATE, 5, 0.5);
writeWav(at('noise.wav'), [NOISE]);
writeWav(at('tone.wav'), [sine(441, RATE, 1000, 0.5)]);
const SOUNDS = 'sound(1, "noise.wav")\nsound(2, "tone.wav")\n';
const leftOf = async (line) => (await render(SOUNDS + line))[0];

test('loop=0 joins the ends sample for sample, either way, under one curve', async () => {
  const forwards = await leftOf('playnote(snd=1, skip=0.1, end=0.3, loop=0, dur=2, amp(0,0,1,1))');
  expect(forwards.length).toBe(2 * RATE);
  expect(
    worstError(forwards, (frame) => (NOISE[4410 + (frame % 8820)] * frame) / (2 * RATE)),
  ).toBeLessThan(1e-6);
  const backwards = await leftOf('playnote(snd=1, skip=0.1, end=0.3, loop=0, dur=2, rev=1)');
  expect(worstError(backwards, (frame) => NOISE[13_229 - (frame % 8820)])).toBe(0);
});

test('a seam crosses the end of one pass with the start of the next, at equal power', async () => {
  const looped = await leftOf('playnote(snd=1, end=0.5, loop=0.1, dur=3)');
  const [period, seam] = [0.4 * RATE, 0.1 * RATE];
  const expected = (frame) => {
    const place = frame % period;
    if (frame < period || place >= seam) return NOISE[place];
    const angle = (Math.PI / 2) * (place / seam);
    return NOISE[place] * Math.sin(angle) + NOISE[period + place] * Math.cos(angle);
  };
  expect(worstError(looped, expected)).toBeLessThan(3e-4);
});

test('whole cycles, looped and transposed, are one unbroken tone', async () => {
  const tone = await leftOf('playnote(snd=2, loop=0, dur=2, transp=7)');
  const expected = (frame) => 0.5 * Math.sin((2 * Math.PI * 441 * 2 ** (7 / 12) * frame) / RATE);
  expect(decibels(worstError(tone, expected, 500))).toBeLessThan(-96);
});

test('a compressed loop is decoded ahead where it is, and not where the file goes on', async () => {
  writeWav(at('long.wav'), [noise(60 * RATE)], { bits: '16' });
  expect(qrt(['convert', 'long.wav', 'long.flac']).status).toBe(0);
  const plan = planOf(
    await mixOf('sound(1, "long.flac")\nplaynote(snd=1, skip=4, end=8, loop=0.1, dur=50)'),
  );
  // 4 to 8 s lie in the second and third blocks of 2^17 frames.
  expect(new Set(blocksRead(plan, [30 * RATE, 42 * RATE]).map(({ block }) => block))).toEqual(
    new Set([1, 2]),
  );
});

test.each([
  ['loop=0', 'error', 'a loop needs dur'],
  [
    'end=0.1, loop=0.2, dur=1',
    'error',
    'the looped part (0.1 s) is shorter than its crossfade (0.2 s)',
  ],
  ['loop=-1, dur=1', 'error', 'loop must be zero or more'],
  ['loop=0.7, dur=4', 'warning', 'at most half'],
])('%s gets its %s', async (words, severity, message) => {
  expect((await mixOf(`${SOUNDS}playnote(snd=1, ${words})`)).diagnostics).toMatchObject([
    { line: 3, severity, message: expect.stringContaining(message) },
  ]);
});
