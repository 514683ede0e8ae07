// Edits that must leave the render as it was.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EDITS } from '../../src/score/edit/carry-out.ts';
import { requireSplittable } from '../../src/score/edit/joins.ts';
import { noise, sine, worstError, writeWav } from '../support/audio.js';
import { afterEdit } from '../support/edits.js';
import { scratchFolder } from '../support/scratch.js';

const { at, render, mixOf } = scratchFolder();
const RATE = 8000;
writeWav(at('noise.wav'), [noise(RATE, 1), noise(RATE, 2)], { rate: RATE });
writeWav(at('tone.wav'), [sine(200, RATE, RATE)], { rate: RATE });
const SETUP = `rate=${RATE}\nsound(1, "noise.wav")\nsound(2, "tone.wav")\n`;

const { insertTime, removeTime, slipNote, splitNotes, stretchNote, trimNote } = EDITS;
const edited = async (text, edit) => afterEdit(text, (await mixOf(text)).sounds, edit);
const splitAt = (seconds) => (script, score) => splitNotes(script, score, score.notes, seconds);

async function difference(text, other) {
  const [before, after] = [await render(text), await render(other)];
  expect(Math.abs(after[0].length - before[0].length)).toBeLessThanOrEqual(1);
  const errors = before.map((side, index) => worstError(side, (frame) => after[index][frame] ?? 0));
  return Math.max(...errors);
}

const seconds = (least, most) =>
  fc.integer({ min: least * 1e5, max: most * 1e5 }).map((ticks) => ticks / 1e5);
const maybe = (...choices) => fc.oneof(fc.constant(''), fc.constantFrom(...choices));
const named = (name, value) =>
  fc.oneof(
    fc.constant(''),
    value.map((each) => `${name}=${each}`),
  );
const note = fc
  .tuple(
    fc.constant('snd=1'),
    maybe('track=2', 'track=3', 'track=auto'),
    fc.oneof(named('at', seconds(0, 1)), maybe('at=last', 'overlap=-0.1', 'at="m"')),
    named('skip', seconds(0, 0.25)),
    fc.oneof(named('dur', seconds(0.25, 0.5)), named('end', seconds(0.5, 1))),
    maybe('rev=1'),
    maybe('amp(0,0,1,1,3,0.2)', 'amp(0,0,0.1,1,|,0,1,0.2,0)', 'ampl(0,1,1,0)'),
    maybe('pan=0.2', 'pan(0,0,1,1)'),
    maybe('fadein=0.3', 'fadein(0.6, trig)'),
    maybe('fadeout=0.3', 'fadeout(0.6, exp)'),
  )
  .map((args) => `playnote(${args.filter(Boolean).join(', ')})`);
const script = fc
  .tuple(maybe('layers=on', 'layers=off'), fc.array(note, { minLength: 1, maxLength: 4 }))
  .map(
    ([layers, notes]) =>
      `${SETUP}${layers}\nmark(0.4, "m")\ntrackamp(1, 0.2,1, 0.9,0.3)\n${notes.join('\n')}`,
  );

/** Each of four notes may stray by 1e-4 where a fade has become points of `amp`. */
const TOLERANCE = 5e-4;

test('a split leaves the render unchanged', async () => {
  await fc.assert(
    fc.asyncProperty(script, seconds(0, 1.5), async (text, time) => {
      expect(await difference(text, await edited(text, splitAt(time)))).toBeLessThan(TOLERANCE);
    }),
    { numRuns: 60 },
  );
});

test('so does inserting time and removing it again', async () => {
  await fc.assert(
    fc.asyncProperty(script, seconds(0, 1.5), seconds(0.125, 1), async (text, time, length) => {
      const longer = await edited(text, (...both) => insertTime(...both, time, length));
      const first = Math.round(time * RATE);
      const gap = (await render(longer))[0].slice(first, first + Math.round(length * RATE));
      expect(gap.some((sample) => sample !== 0)).toBe(false);
      const restored = await edited(longer, (...both) => removeTime(...both, time, length));
      expect(await difference(text, restored)).toBeLessThan(TOLERANCE);
    }),
    { numRuns: 60 },
  );
});

test.each([
  'transp=7',
  'transp=-12',
  'transp=-5, rev=1',
  'gliss(0,-3,1,4)',
  'gliss(0,2,1,-7), rev=1',
])('a tone with %s is split within a tenth of a frame', async (args) => {
  const text = `${SETUP}playnote(snd=2, skip=0.1, dur=0.5, ${args})`;
  const slopePerFrame = (2 * Math.PI * 200) / RATE;
  for (const time of [0.1234, 0.3001]) {
    const halves = await edited(text, splitAt(time));
    expect(halves.match(/playnote/g)).toHaveLength(2);
    expect(await difference(text, halves)).toBeLessThan(slopePerFrame / 10);
  }
});

test('a stretched tone is split without a jump', async () => {
  const [left] = await render(await edited(`${SETUP}playnote(snd=2, stretch=1.7)`, splitAt(0.777)));
  const steepest = (2 * Math.PI * 200) / RATE;
  expect(left).toHaveLength(1.7 * RATE);
  expect(worstError(left, (frame) => left[frame - 1], 0.7 * RATE, 0.9 * RATE)).toBeLessThan(
    1.2 * steepest,
  );
});

const looped = fc
  .tuple(
    fc.constantFrom('loop=0', 'loop=0.1', 'loop=0.15'),
    named('at', seconds(0, 0.25)),
    named('skip', seconds(0, 0.125)),
    seconds(0.4375, 0.625).map((end) => `end=${end}`),
    seconds(1, 2).map((dur) => `dur=${dur}`),
    maybe('rev=1'),
    maybe('amp(0,0,1,1,3,0.2)', 'pan(0,0,1,1)'),
    maybe('fadein=0.3', 'fadeout(0.6, exp)'),
  )
  .map((args) => `playnote(snd=1, ${args.filter(Boolean).join(', ')})`);
const loopScript = fc
  .tuple(
    maybe('track(1, left=0.5, name="a")', 'tracks=2', 'trackamp(1, 0.2,1, 0.9,0.3)'),
    looped,
    maybe('playnote(snd=1, track=2, at=0.5)', 'playnote(snd=1, at=last, dur=0.1)'),
  )
  .map((lines) => SETUP + lines.join('\n'));

/** Two fades are each half a frame late in a seam of 800 frames, whose slope is π/2 at most. */
const SEAM_TOLERANCE = TOLERANCE + (Math.SQRT2 * Math.PI) / 4 / 800;

test('a loop goes on at the same place after a split, and after time has come and gone', async () => {
  await fc.assert(
    fc.asyncProperty(loopScript, seconds(0.25, 1.5), async (text, time) => {
      expect(await difference(text, await edited(text, splitAt(time)))).toBeLessThan(
        SEAM_TOLERANCE,
      );
      const longer = await edited(text, (...both) => insertTime(...both, time, 0.25));
      const restored = await edited(longer, (...both) => removeTime(...both, time, 0.25));
      expect(await difference(text, restored)).toBeLessThan(SEAM_TOLERANCE);
    }),
    { numRuns: 60 },
  );
});

async function errorBetween(text, other, fromSeconds, toSeconds) {
  const [[before], [after]] = [await render(text), await render(other)];
  const [first, past] = [fromSeconds, toSeconds].map((time) => Math.round(time * RATE));
  return worstError(before, (frame) => after[frame], first, past);
}

/** The mixer looks at a sweep in steps from the start of each note, so a cut moves the steps. */
const SWEEP_TOLERANCE = 10 ** (-50 / 20);

test('a swept filter is within −50 dB of itself, but for 30 ms after a split', async () => {
  const kind = fc.constantFrom('lowpass', 'highpass', 'bandpass');
  const hertz = fc.integer({ min: 200, max: 3000 });
  await fc.assert(
    fc.asyncProperty(kind, hertz, hertz, seconds(0.125, 0.875), async (name, from, to, time) => {
      const text = `${SETUP}playnote(snd=1, ${name}(0,${from},1,${to},3,500))`;
      const halves = await edited(text, splitAt(time));
      expect(await errorBetween(text, halves, 0, time)).toBeLessThan(SWEEP_TOLERANCE);
      expect(await errorBetween(text, halves, time + 0.03, 1)).toBeLessThan(SWEEP_TOLERANCE);
    }),
    { numRuns: 20 },
  );
});

test.each(['transp=7', 'gliss(0,-3,1,4)', 'gliss(0,2,1,-7), rev=1'])(
  'a looped tone with %s is split within a frame',
  async (args) => {
    const text = `${SETUP}playnote(snd=2, skip=0.1, end=0.5, loop=0.1, dur=1.5, ${args})`;
    const steepest = (Math.SQRT2 * 2 * Math.PI * 200) / RATE;
    for (const time of [0.22, 0.35, 0.5]) {
      expect(await difference(text, await edited(text, splitAt(time)))).toBeLessThan(steepest);
    }
  },
);

const LOOP = 'playnote(snd=1, at=1, skip=0.2, end=0.6, loop=0.1, dur=1.2)';
const onNote = (edit, ...args) => edited(SETUP + LOOP, (_, { notes }) => edit(notes[0], ...args));

test('a loop is trimmed, stretched and slipped as a whole', async () => {
  const becomes = (old, changed) => SETUP + LOOP.replace(old, changed);
  expect(await onNote(trimNote, 'end', 5)).toBe(becomes('dur=1.2', 'dur=5'));
  for (const [wanted, start, dur] of [
    [0.7, 1.6, 0.6],
    [9, 0.1, 2.1],
    [0, 1.9, 0.3],
  ]) {
    const trimmed = await onNote(trimNote, 'start', wanted);
    expect(trimmed).toBe(becomes('dur=1.2', `dur=${dur}`).replace('at=1', `at=${start}`));
    expect(await errorBetween(SETUP + LOOP, trimmed, 2, 2.2)).toBe(0);
  }
  const stretched = await onNote(stretchNote, 'end', 2.4);
  expect(stretched).toBe(becomes('dur=1.2', 'dur=2.4, stretch=2'));
  expect(await onNote(slipNote, 0.1)).toBe(becomes('0.2, end=0.6', '0.1, end=0.5'));
  await expect(onNote(requireSplittable)).rejects.toThrow('A looped note');
});

test('the pieces of a loop stay on its track', async () => {
  const halves = await edited(`${SETUP}track(1, left=0.5)\n${LOOP}`, splitAt(1.45));
  expect(halves).toContain('track(1, left=0.5, layers=on)');
  expect((await mixOf(halves)).score.notes.map(({ track }) => track)).toEqual([1, 1, 1]);
});

test('a crossfade leaves both notes under their trackamp', async () => {
  const pair = `${SETUP}trackamp(1, 0,0.1)\nplaynote(snd=2)\nplaynote(snd=2, at=0.5)`;
  const [left] = await render(
    await edited(pair, (_, score) => EDITS.crossfadeNotes(score, score.notes)),
  );
  const tone = sine(200, RATE, 1.5 * RATE, 0.1);
  expect(worstError(left, (frame) => tone[frame], RATE)).toBeLessThan(1e-6);
});
