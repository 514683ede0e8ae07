// Edits that must leave the render as it was.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitNotes } from '../../src/score/edit/rewrite-notes.ts';
import { applyEdits } from '../../src/score/edit/text-edit.ts';
import { insertTime, removeTime } from '../../src/score/edit/time.ts';
import { parseScript } from '../../src/score/script.ts';
import { noise, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, render, mixOf } = scratchFolder();
const RATE = 8000;
writeWav(at('noise.wav'), [noise(RATE, 1), noise(RATE, 2)], { rate: RATE });
writeWav(at('tone.wav'), [sine(200, RATE, RATE)], { rate: RATE });
const SETUP = `rate=${RATE}\nsound(1, "noise.wav")\nsound(2, "tone.wav")\n`;

async function edited(text, edit) {
  const { score } = await mixOf(text);
  return applyEdits(text, edit(parseScript(text), score));
}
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
  .array(note, { minLength: 1, maxLength: 4 })
  .map((notes) => `${SETUP}mark(0.4, "m")\ntrackamp(1, 0.2,1, 0.9,0.3)\n${notes.join('\n')}`);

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
