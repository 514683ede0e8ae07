import { deepStrictEqual } from 'node:assert';
import { ChangeSet, Text } from '@codemirror/state';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FollowedScript } from '../../src/score/followed-script.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';
import '../support/seed.js';

const facts = (rate) => ({ rate, frameCount: 3 * rate, channelCount: 2, cues: [], warnings: [] });
const SOUNDS = new Map([
  ['a', facts(44_100)],
  ['b', facts(48_000)],
  ['broken', { error: 'it cannot be read' }],
]);
const SETUP = ['sound(1, "a")', 'sound(2, "broken")', 'sound(3, null)', 'mark(2, "m")'];

const often = (weight, arbitrary) => ({ weight, arbitrary });
const note = fc
  .tuple(
    fc.oneof(often(12, fc.constant(1)), often(1, fc.constantFrom(2, 3, 4))),
    fc.oneof(often(80, fc.constantFrom(1, 2, 3, 4, 5, 20)), often(1, fc.constant('auto'))),
    fc.oneof(
      often(
        8,
        fc.nat(9).map((at) => `at=${at}`),
      ),
      often(
        1,
        fc.constantFrom('at=last', 'overlap=0.5', 'at="m"', 'at="n"', 'at=2|3', 'overlap=1b'),
      ),
    ),
    fc.constantFrom(
      'dur=1',
      'dur=2.5',
      'dur=9',
      'dur=0.5, reverb=1',
      'gain=-6',
      'dur=x',
      'dur=2b',
      'chan=all',
    ),
  )
  .map(([snd, track, start, rest]) => `playnote(snd=${snd}, track=${track}, ${start}, ${rest})`);
const other = fc.constantFrom(
  ...['', '// a word', 'playnote(', 'offset=1', 'addoffset=-2', 'tracks=4', 'rate=8000'],
  ...['sound(1, "b")', 'sound(4, "a", gain=2)', 'track(2, reverb=1)', 'track(30, mute)'],
  ...[
    'speakers(0,120,-120)',
    'tempo(90)',
    'tempo(140, beats=2, at=2|1)',
    'sound(4, "a", bpm=100)',
    'mark(2|1, "n")',
  ],
  ...['layers=on', 'layers=off', 'track(1, layers=on)', 'track(3, layers=off)'],
  ...[
    'mark(5, "n")',
    'mark(1, "m")',
    'trackamp(1, 0,1, 2,0)',
    'cdtrack(at="m")',
    'duck(1, under=2)',
    '// \udc80',
  ],
);
const line = fc.oneof(often(4, note), often(1, other));
/** Each end is a line and, for an edit that is not of whole lines, a column. */
const edit = fc.record({
  line: fc.nat(40),
  lineCount: fc.nat(2),
  column: fc.option(fc.nat(45), { freq: 2 }),
  lines: fc.array(line, { maxLength: 2 }),
  typed: fc.constantFrom('', '1', ' ', ')', '//', '\n', '\n', '\r', '\u2028'),
});

function changeOf(text, { line, lineCount, column, lines, typed }) {
  const lineAt = (number) => text.line(Math.min(text.lines, number));
  const number = 1 + (line % text.lines);
  const { from, to } = lineAt(number);
  if (column === null) {
    const insert = lines.map((each) => `${each}\n`).join('');
    return { from, to: lineAt(number + lineCount).from, insert };
  }
  const at = Math.min(to, from + column);
  return {
    from: at,
    to: Math.min(text.length, at + lineCount),
    insert: Text.of(typed.split('\n')),
  };
}

test('a script that is read and resolved edit by edit is the same as one taken whole', () => {
  const step = fc.tuple(fc.array(edit, { minLength: 1, maxLength: 2 }), fc.nat(4));
  let keptCount = 0;
  const property = (layers, lines, steps) => {
    const followed = new FollowedScript();
    let text = Text.of([...SETUP, layers, ...lines]);
    const resolved = (earlier) => {
      const script = followed.of(text);
      return { script, sounds: SOUNDS, score: resolveScore(script, SOUNDS, {}, earlier) };
    };
    let earlier = resolved();
    for (const [edits, chance] of steps) {
      const changes = ChangeSet.of(
        edits.map((each) => changeOf(text, each)),
        text.length,
      );
      const before = text;
      text = changes.apply(before);
      followed.follow(before, changes, text);
      if (chance === 0) continue;
      const now = resolved(earlier);
      const whole = parseScript(text.toString());
      deepStrictEqual({ ...now.script }, { ...whole });
      deepStrictEqual(now.score, resolveScore(whole, SOUNDS));
      if (now.score.notes.some((each) => earlier.score.notes.includes(each))) keptCount++;
      earlier = now;
    }
  };
  const lines = fc.array(line, { maxLength: 25, size: 'max' });
  fc.assert(
    fc.property(
      fc.constantFrom('', 'layers=on', 'tempo(120)'),
      lines,
      fc.array(step, { minLength: 4 }),
      property,
    ),
    { numRuns: 400 },
  );
  expect(keptCount).toBeGreaterThan(200);
});
