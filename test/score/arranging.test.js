import { describe, expect, test } from 'vitest';
import { appendOnTracks, claimOf, FreeTracks } from '../../src/score/edit/free-tracks.ts';
import { makeWay } from '../../src/score/edit/make-way.ts';
import { trimNote } from '../../src/score/edit/notes.ts';
import { splitNotes } from '../../src/score/edit/rewrite-notes.ts';
import { changeTracks } from '../../src/score/edit/setup.ts';
import { applyEdits } from '../../src/score/edit/text-edit.ts';
import { insertTime, removeTime } from '../../src/score/edit/time.ts';
import { insertTrack, moveTrack, removeTrack } from '../../src/score/edit/track-order.ts';
import { parseScript } from '../../src/score/script.ts';
import { SETUP, scoreOf } from '../support/scores.js';

/** `(…)` at the start of a line is a playnote. */
const spelt = (lines) => lines.replace(/^(\/\/ )?\(/gm, '$1playnote(');
const versionOf = (lines) => {
  const text = SETUP + spelt(lines);
  return { script: parseScript(text), score: scoreOf(text) };
};
function expectEdit(lines, edit, result) {
  const { script, score } = versionOf(lines);
  expect(applyEdits(script.text, edit(script, score)).replace(SETUP, '')).toBe(spelt(result));
}

test.each([
  ['(snd=1) // x', '(snd=1, dur=4) // x\n(snd=1, at=4, skip=4) // x'],
  ['(snd=1, rev=1)', '(snd=1, rev=1, skip=6, dur=4)\n(snd=1, rev=1, at=4, dur=6)'],
  [
    '(snd=1, fadein=1, fadeout=1, pan(0,0,1,1))',
    '(snd=1, fadein=1, pan(0,0,4,0.4), dur=4)\n(snd=1, fadeout=1, pan(0,0.4,6,1), at=4, skip=4)',
  ],
  ['(snd=1, fadein=8)', '(snd=1, fadein=8, dur=4)\n(snd=1, at=4, amp(0,0.5,4,1,6,1), skip=4)'],
  [
    '(snd=1, stretch=2)',
    '(snd=1, stretch=2, dur=4, fadeout=0.005)\n(snd=1, stretch=2, at=4, skip=2, fadein=0.005)',
  ],
  [
    '(snd=2)\n(snd=1, at=last)\n(snd=2, at=last)',
    '(snd=2)\n(snd=1, at=last, dur=2)\n(snd=1, at=4, skip=2)\n(snd=2, at=last)',
  ],
])('splitting %j at 4 s', (lines, result) => {
  expectEdit(lines, (script, score) => splitNotes(script, score, score.notes, 4), result);
});

test.each([
  ['amp(0,1,1,0,2,1)', 'start', 7, 'amp(0,0.4,2,0,7,1), at=3, skip=3'],
  ['amp(0,1,1,0,2,1)', 'end', 6, 'amp(0,1,5,0,6,0.2), dur=6'],
  ['dur=2, pan(0,0,1,1)', 'end', 3, 'dur=3, pan(0,0,2,1,3,1)'],
  ['amp(0,0,1,1,|,0,1,1,0)', 'end', 6, 'amp(0,0,1,1,|,0,1,1,0), dur=6'],
  // The first second reads 1 s, the next 2 s, and the 7 s that are left pass in 3.5.
  ['dur=2, gliss(0,0,1,0,1,12,2,12)', 'end', 99, 'dur=5.5, gliss(0,0,1,0,1,12,2,12,5.5,12)'],
])('%s trimmed at its %s to %d s stays on its sound', (args, edge, seconds, result) => {
  const trim = (_, { notes }) => trimNote(notes[0], edge, seconds);
  expectEdit(`(snd=1, ${args})`, trim, `(snd=1, ${result})`);
});

describe('making way', () => {
  const typed = '(snd=1)\n(snd=2, at=3)';
  test.each([
    [
      'splits',
      '(snd=1)\n(snd=2, at=20)',
      typed,
      '(snd=1, dur=3)\n(snd=1, at=5, skip=5)\n(snd=2, at=3)',
    ],
    [
      'trims a later line, whose followers stay',
      '(snd=2)\n(snd=1, at=5)\n(snd=2, at=last, track=2)',
      '(snd=2, at=14)\n(snd=1, at=5)\n(snd=2, at=last, track=2)',
      '(snd=2, at=14)\n(snd=1, at=5, dur=9)\n(snd=2, at=15, track=2)',
    ],
    [
      'covers',
      '(snd=1, track=2)\n(snd=2, at=3)',
      '(snd=1, track=1)\n(snd=2, at=3)',
      '(snd=1, track=1)\n// (snd=2, at=3)',
    ],
    [
      'keeps a note on auto from being driven into a third',
      '(snd=2, at=9)\n(snd=2, track=auto)\n(snd=2, track=2)',
      '(snd=2, at=1)\n(snd=2, track=auto)\n(snd=2, track=2)',
      '(snd=2, at=1)\n(snd=2, track=auto, dur=1)\n(snd=2, track=2)',
    ],
    [
      'does not bring back what a typed overlap cut',
      `${typed}\n(snd=2, at=20)`,
      `${typed}\n(snd=2, at=6)`,
      `${typed}\n(snd=2, at=6)`,
    ],
    [
      'nor when it trims the part that was heard',
      `${typed}\n(snd=2, at=20)`,
      `${typed}\n(snd=2, at=0)`,
      '(snd=1, at=2, skip=2, dur=1)\n(snd=2, at=3)\n(snd=2, at=0)',
    ],
    ['leaves a typed overlap', typed, `${typed} // x`, `${typed} // x`],
  ])('%s', (_, before, after, result) => {
    expectEdit(after, (script, score) => makeWay(versionOf(before), { script, score }), result);
  });
});

test('new notes take free tracks, and add those that are lacking', () => {
  const place = (script, score) => {
    const free = new FreeTracks(score);
    const notes = [1, 2, 2].map((atSeconds) => {
      const track = 1 + free.take([claimOf({ track: 1, atSeconds, lengthSeconds: 2 }, score.rate)]);
      return { track, text: `// ${track}` };
    });
    return appendOnTracks(script, score, notes);
  };
  expectEdit('tracks=2\n(snd=2)', place, 'tracks=3\n(snd=2)\n// 2\n// 1\n// 3');
});

describe('time', () => {
  const piece = (...lines) => ['offset=1', ...lines].join('\n');
  const lines = piece(
    'mark(0:05, "b")',
    '(snd=2, at="b")',
    '(snd=3, at=7)',
    'cdtrack(at=-1)',
    'cdtrack(at=5, pregap=3, index(6))',
    'trackamp(1, 1,0, 5,1)',
  );
  test('is inserted', () => {
    const result = piece(
      'mark(0:07, "b")',
      '(snd=2, at="b")',
      '(snd=3, at=9)',
      'cdtrack(at=-1)',
      'cdtrack(at=7, pregap=5, index(8))',
      'trackamp(1, 1,0, 3,0.5, 5,0.5, 7,1)',
    );
    expectEdit(lines, (script, score) => insertTime(script, score, 4, 2), result);
  });

  test('is removed', () => {
    const result = piece(
      'mark(0:03, "b")',
      '(snd=2, at="b", skip=0.5)',
      '(snd=3, at=4.5)',
      'cdtrack(at=-1)',
      'cdtrack(at=3, pregap=1, index(3.5))',
      'trackamp(1, 1,0, 3,0.5, 3,1)',
    );
    expectEdit(lines, (script, score) => removeTime(script, score, 4, 2.5), result);
  });

  test('is not changed round a line that cannot be read', () => {
    const { script, score } = versionOf('(snd=1, at=)');
    expect(() => insertTime(script, score, 0, 1)).toThrow('line 3 has an error');
  });
});

describe('tracks', () => {
  const lines = 'tracks=3\ntrack(1, name="a")\n(snd=1)\n(snd=2, track=auto)\ntrackamp(2, 0,1)';
  test.each([
    [
      (script, score) => insertTrack(script, score, 2),
      'tracks=4\ntrack(1, name="a")\n(snd=1)\n(snd=2, track=3)\ntrackamp(3, 0,1)',
    ],
    [
      (script, score) => removeTrack(script, score, 1),
      'tracks=2\n// track(1, name="a")\n// (snd=1)\n(snd=2, track=auto)\ntrackamp(1, 0,1)',
    ],
    [
      (script, score) => moveTrack(script, score, 1, 3),
      'tracks=3\ntrack(3, name="a")\n(snd=1, track=3)\n(snd=2, track=auto)\ntrackamp(1, 0,1)',
    ],
    [
      (script) => changeTracks(script, [1], { name: '' }),
      lines.replace('track(1, name="a")\n', ''),
    ],
    [(script) => changeTracks(script, [1], { name: '"b"' }), lines.replace('"a"', '"""b"""')],
  ])('%s', (edit, result) => expectEdit(lines, edit, result));
});
