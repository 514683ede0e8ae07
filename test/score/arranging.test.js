import { describe, expect, test } from 'vitest';
import { EDITS } from '../../src/score/edit/carry-out.ts';
import { afterEdit } from '../support/edits.js';
import { SETUP, SOUNDS } from '../support/scores.js';

const { changeTracks, insertTime, insertTrack, moveTrack, removeTime, removeTrack } = EDITS;
const { splitNotes, trimNote } = EDITS;

/** `(…)` at the start of a line is a playnote. */
const spelt = (lines) => lines.replace(/^(\/\/ )?\(/gm, '$1playnote(');
const edited = (lines, edit) => afterEdit(SETUP + spelt(lines), SOUNDS, edit).replace(SETUP, '');
const expectEdit = (lines, edit, result) => expect(edited(lines, edit)).toBe(spelt(result));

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
  ['dur=2, gliss(0,0,1,0,1,12,2,12)', 'end', 99, 'gliss(0,0,1,0,1,12,2,12,5.5,12)'],
])('%s trimmed at its %s to %d s stays on its sound', (args, edge, seconds, result) => {
  const trim = (_, { notes }) => trimNote(notes[0], edge, seconds);
  expectEdit(`(snd=1, ${args})`, trim, `(snd=1, ${result})`);
});

const move =
  (index, seconds, tracks = 0) =>
  (_, score) =>
    EDITS.moveNotes(score, [score.notes[index]], { seconds, tracks });
const crossfade = (_, score) => EDITS.crossfadeNotes(score, score.notes);

describe('other notes', () => {
  const typed = '(snd=1)\n(snd=2, at=3)';
  test.each([
    [
      'are layered with one that is moved onto them',
      '(snd=1)\n(snd=2, at=20)',
      move(1, -17),
      `track(1, layers=on)\n${typed}`,
    ],
    [
      'and with one that is lowered by an octave',
      '(snd=2)\n(snd=2, at=2)\n(snd=2, at=3.5, track=2)',
      (_, { notes }) => EDITS.setPitch(notes[0], -12),
      'track(1, layers=on)\n(snd=2, transp=-12)\n(snd=2, at=2)\n(snd=2, at=3.5, track=2)',
    ],
    [
      'are choked where the script says so',
      'layers=off\n(snd=1)\n(snd=2, at=20)',
      move(1, -17),
      `layers=off\n${typed}`,
    ],
    [
      'have what was cut or dropped written out, and their followers stay',
      '(snd=2, at=4)\n(snd=1)\n(snd=2, at=last, track=2)\n(snd=2, at=3)\n(snd=2, at=20)',
      move(4, -19),
      'track(1, layers=on)\n// (snd=2, at=4)\n(snd=1, dur=3, fadeout=0.002)\n(snd=2, at=10, track=2)\n(snd=2, at=3)\n(snd=2, at=1)',
    ],
    [
      'keep a typed overlap that the edit leaves alone',
      `${typed}\n(snd=2, at=20)`,
      move(2, 1),
      `${typed}\n(snd=2, at=21)`,
    ],
    [
      'are let go by the note that cut them',
      typed,
      move(1, 0, 1),
      '(snd=1)\n(snd=2, at=3, track=2)',
    ],
    [
      'stay when the note that they follow is deleted',
      '(snd=1)\n(snd=2, at=last)\n(snd=2, at=last)',
      (_, { notes }) => EDITS.deleteNotes([notes[0]]),
      '// (snd=1)\n(snd=2, at=10)\n(snd=2, at=last)',
    ],
    [
      'also where they would start before 0',
      '(snd=1)\n(snd=2, track=2, overlap=1)',
      (_, { notes }) => EDITS.deleteNotes([notes[0]]),
      '// (snd=1)\n(snd=2, track=2, at=9)',
    ],
    [
      'also where their soundfile is missing',
      'sound(3, "gone.wav")\n(snd=1)\n(snd=3, at=last)',
      (_, { notes }) => EDITS.deleteNotes([notes[0]]),
      'sound(3, "gone.wav")\n// (snd=1)\n(snd=3, at=10)',
    ],
    [
      'are not driven onto a muted track',
      'track(2, mute)\n(snd=2, at=9)\n(snd=2, track=auto)',
      move(0, -8),
      'track(1, layers=on)\ntrack(2, mute)\n(snd=2, at=1)\n(snd=2, track=1)',
    ],
    [
      'do not follow a note that is split at silences',
      '(snd=1)\n(snd=2, at=last)',
      (script, score) =>
        EDITS.splitAtSilences(script, score, score.notes[0], [{ start: 1, end: 9 }], false),
      '(snd=1, at=1, skip=1, end=9)\n(snd=2, at=10)',
    ],
    [
      'keep their cut when a crossfade layers the track',
      '(snd=2)\n(snd=1, at=1)\n(snd=2, at=4)',
      (_, score) => EDITS.crossfadeNotes(score, score.notes.slice(0, 2)),
      'track(1, layers=on)\n(snd=2, fadeout(1, trig))\n(snd=1, at=1, fadein(1, trig), dur=3, fadeout=0.002)\n(snd=2, at=4)',
    ],
    [
      'stay as they are when a cut pair is copied, and so does the cut',
      typed,
      (script, score) => EDITS.copyNotes(script, score, score.notes, { seconds: 10, tracks: 0 }),
      `${typed}\n(snd=1, track=1, at=10, dur=3, fadeout=0.002)\n(snd=2, at=13, track=1)`,
    ],
    [
      'go back to what the script says when a missing file is found',
      'sound(3, "gone.wav")\n(snd=3)\n(snd=2, at=1)\n(snd=2, track=auto, at=0, dur=1)',
      (_, { setup }) => EDITS.changeSound(setup.sounds.get(3).line, { path: 'ten.wav' }),
      'sound(3, "ten.wav")\n(snd=3)\n(snd=2, at=1)\n(snd=2, track=auto, at=0, dur=1)',
    ],
    [
      'are not touched by a typed line',
      '(snd=1)',
      (script) => EDITS.typeLine(script, undefined, 'playnote(snd=2, at=3)'),
      typed,
    ],
  ])('%s', (_, before, edit, result) => expectEdit(before, edit, result));
});

test('a crossfade joins every overlap, each on its own track', () => {
  const [one, half] = ['(1, trig)', '(0.5, trig)'];
  expectEdit(
    '(snd=2)\n(snd=2, at=1)\n(snd=2, at=2.5)\n(snd=1, track=2, at=0.5)',
    crossfade,
    `track(1, layers=on)\n(snd=2, fadeout${one})\n(snd=2, at=1, fadein${one}, fadeout${half})\n(snd=2, at=2.5, fadein${half})\n(snd=1, track=2, at=0.5)`,
  );
  expectEdit(
    '(snd=2)\n(snd=2, track=2, at=1)',
    crossfade,
    `(snd=2, fadeout${one})\n(snd=2, track=2, at=1, fadein${one})`,
  );
  expect(() => edited('layers=off\n(snd=2)\n(snd=2, at=1)', crossfade)).toThrow(
    'Track 1 plays one note',
  );
});

test('a loop whose pieces would cut each other is not split', () => {
  const split = (script, score) => splitNotes(script, score, score.notes, 0.7);
  expect(() => edited('layers=off\n(snd=2, loop=0.5, dur=8)', split)).toThrow('loop on line 4');
});

test('a removed row leaves its comment', () => {
  const remove = (script) => EDITS.removeRows(script, [3, 4]);
  expectEdit(
    'sound(3, "ten.wav") // dawn\nsound(4, null)\n(snd=1)',
    remove,
    '// sound(3, "ten.wav") // dawn\n(snd=1)',
  );
});

test.each([
  ['', true, 'track(1, layers=on)\n'],
  ['layers=on\n', false, 'layers=on\ntrack(1, layers=off)\n'],
  ['track(1, layers=on)\n', false, 'track(1, layers=off)\n'],
  ['layers=on\ntrack(1, layers=off)\n', true, 'layers=on\n'],
])('under %j, switching layers to %s gives %j', (before, layers, after) => {
  const text = afterEdit(before, SOUNDS, (script) => changeTracks(script, [1], { layers }));
  expect(text).toBe(after);
});

test('new notes add the tracks that are lacking', () => {
  const add = (script, score) =>
    EDITS.addNotes(script, score, [{ snd: 2, track: 3, atSeconds: 1 }]);
  expectEdit('tracks=2\n(snd=2)', add, 'tracks=3\n(snd=2)\n(snd=2, track=3, at=1)');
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
    expect(() => edited('(snd=1, at=)', (...both) => insertTime(...both, 0, 1))).toThrow(
      'line 3 has an error',
    );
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
