import { expect, test } from 'vitest';
import { addCurvePoint, moveCurvePoint } from '../../src/score/edit/curve-points.ts';
import { changeFade } from '../../src/score/edit/fades.ts';
import { slipNote } from '../../src/score/edit/slip.ts';
import { editedText } from '../../src/score/edit/text-edit.ts';
import {
  addTrackampPoint,
  moveTrackampPoint,
  removeTrackampPoint,
} from '../../src/score/edit/trackamp-points.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

const SETUP = 'sound(1, "ten.wav")\n';
const SOUNDS = new Map([
  ['ten.wav', { rate: 44100, frameCount: 441000, channelCount: 1, cues: [], warnings: [] }],
]);

/** The lines after an edit, which must leave no error or warning. */
function edited(lines, edit) {
  const script = parseScript(SETUP + lines);
  const score = resolveScore(script, SOUNDS);
  const text = editedText(parseScript(SETUP + lines), edit(score.notes[0], script, score));
  expect(resolveScore(parseScript(text), SOUNDS).diagnostics).toEqual([]);
  return text.slice(SETUP.length);
}

const editedNote = (rest, edit) => edited(`playnote(snd=1, ${rest})`, edit).slice(16, -1);

test.each([
  ['skip=2, dur=3', -1, 'skip=3, dur=3'],
  ['skip=2, dur=3', -9, 'skip=7, dur=3'],
  ['skip=2', 1, 'skip=1, end=9'],
  ['skip=2', -1, 'skip=2'],
  ['skip=2, end=4, rev=1', 1, 'skip=3, end=5, rev=1'],
  ['skip=4, end=6, transp=12', 1, 'skip=2, end=4, transp=12'],
  ['skip=4, end=6, stretch=2', 1, 'skip=3.5, end=5.5, stretch=2'],
  ['skip=2, end=8, dur=3', -4, 'skip=6, dur=3'],
])('%s, slipped by %d s, is %s', (before, seconds, after) => {
  expect(editedNote(before, (note) => slipNote(note, seconds))).toBe(after);
});

test.each([
  ['fadeout=4', 9, 'linear', 'fadeout=4, fadein=6'],
  ['fadein(2, exp)', 1, 'linear', 'fadein=1'],
  ['fadein=2', 2, 'trig', 'fadein(2, trig)'],
  ['at=1, fadein=2', -1, 'linear', 'at=1'],
])('%s, with a fade in of %d s, %s, is %s', (before, wanted, shape, after) => {
  const fade = (note) => changeFade(note, 'fadein', { seconds: wanted, shape });
  expect(editedNote(before, fade)).toBe(after);
});

test('a first point turns a constant into a curve that sounds the same', () => {
  expect(editedNote('pan=left', (note) => addCurvePoint(note, 2, 'pan'))).toBe(
    'pan(0,1,0.2,1,1,1)',
  );
  expect(editedNote('at=1', (note) => addCurvePoint(note, 5, 'gliss'))).toBe(
    'at=1, gliss(0,0,0.5,0,1,0)',
  );
});

test('a gliss stays within the limit of pitch', () => {
  const raise = (note) => moveCurvePoint(note, 1, { time: 0, value: 99 }, 'gliss');
  expect(editedNote('transp=2, gliss(0,0,1,0)', raise)).toBe('transp=2, gliss(0,0,1,70)');
});

test.each([
  ['trackamp(1, 2,1,6,0)', 3, 'trackamp(1, 2,1,3,0.75,6,0)'],
  ['trackamp(1, 2,1,6,0)', 1, 'trackamp(1, 1,1,2,1,6,0)'],
  ['offset=2\ntrackamp(1, 2,1,6,0)', 9, 'offset=2\ntrackamp(1, 2,1,6,0,7,0)'],
  ['offset=5', 1, 'trackamp(1, 1,1)\noffset=5'],
])('%j, with a point at %d s, is %j', (before, seconds, after) => {
  expect(edited(before, (_, script, score) => addTrackampPoint(script, score, 1, seconds))).toBe(
    after,
  );
});

test('a trackamp point keeps its order and its decibels, and the last takes the line with it', () => {
  const move = (_, __, score) =>
    moveTrackampPoint(score, score.trackCurves[0], 0, { time: 20, value: 0.1 });
  expect(edited('offset=1\ntrackamp(1, 2,-6dB,6,0)', move)).toBe(
    'offset=1\ntrackamp(1, 6,-20dB,6,0)',
  );
  const remove = (_, script, score) => removeTrackampPoint(script, score.trackCurves[0], 0);
  expect(edited('trackamp(1, 2,1)\n// end', remove)).toBe('// end');
});
