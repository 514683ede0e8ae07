import { expect, test } from 'vitest';
import { changeFade } from '../../src/score/edit/fades.ts';
import {
  removeCurve,
  setGain,
  setPan,
  setPitch,
  setReversed,
  setSkip,
  setStretch,
} from '../../src/score/edit/note-values.ts';
import { editedText } from '../../src/score/edit/text-edit.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

const TEN_SECONDS = { rate: 44_100, frameCount: 441_000, channelCount: 1, cues: [], warnings: [] };
const script = (items) => `sound(1, "a.wav")\nplaynote(snd=1${items}) // kept`;
const noteOf = (text) =>
  resolveScore(parseScript(text), new Map([['a.wav', TEN_SECONDS]])).notes[0];

test.each([
  ['', setGain, [0.1], ', gain=-20dB'],
  [', gain=0.8', setGain, [0.1], ', gain=0.1'],
  [', gain=-0.8', setGain, [1], ', gain=-1'],
  [', gain=-6dB', setGain, [1], ''],
  [', gain=-6dB', setGain, [0], ', gain=0'],
  [', dur=4', setPitch, [12], ', dur=2, transp=12'],
  [', end=4, dur=5', setPitch, [-12], ', end=4, dur=8, transp=-12'],
  [', transp=3, end=4', setPitch, [0], ', end=4'],
  [', dur=0:04, stretch=2', setStretch, [3], ', dur=0:06, stretch=3'],
  [', pan=left', setPan, [1], ', pan=left'],
  [', pan(0,0,1,1)', setPan, [1], ', pan(0,0,1,1)'],
  [', rev=0', setReversed, [true], ', rev=1'],
  [', fadein(1, exp)', changeFade, ['fadein', { seconds: 2 }], ', fadein(2, exp)'],
  [', fadein(1, exp)', changeFade, ['fadein', { shape: 'linear' }], ', fadein=1'],
  [', fadein=1', changeFade, ['fadein', { seconds: 0 }], ''],
  ['', changeFade, ['fadeout', { shape: 'trig' }], ''],
  ['', changeFade, ['fadeout', { seconds: 30 }], ', fadeout=10'],
  [', skip=1, end=3', setSkip, [9], ', skip=8'],
  [', skip=6', setSkip, [1], ', skip=1, end=5'],
  [', rev=1, transp=12, dur=1', setSkip, [3], ', rev=1, transp=12, dur=1, skip=3'],
  [', gliss(0,12), dur=2', removeCurve, ['gliss'], ', dur=4'],
  [', pan=1', removeCurve, ['pan'], ', pan=1'],
])('on "%s", %o %j gives "%s"', (before, change, given, after) => {
  const text = script(before);
  expect(editedText(parseScript(text), change(noteOf(text), ...given))).toBe(script(after));
});

test('a pitch that would take a gliss past the limit is refused', () => {
  const note = noteOf(script(', gliss(0,0,1,24)'));
  expect(() => setPitch(note, 60)).toThrow('line 2 would pass the limit of ±72 semitones');
});
