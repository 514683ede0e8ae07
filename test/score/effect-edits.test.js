import { expect, test } from 'vitest';
import { setSend } from '../../src/score/edit/effect-values.ts';
import { setLooped, setStretch } from '../../src/score/edit/note-values.ts';
import { setRoomValue } from '../../src/score/edit/reverb.ts';
import { insertSounds, removeRows, unusedRows } from '../../src/score/edit/rows.ts';
import { editedText } from '../../src/score/edit/text-edit.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

const TEN_SECONDS = { rate: 44_100, frameCount: 441_000, channelCount: 1, cues: [], warnings: [] };
const ROW = 'sound(1, "a.wav")\n';

function read(lines) {
  const script = parseScript(ROW + lines);
  const score = resolveScore(script, new Map([['a.wav', TEN_SECONDS]]));
  return { script, score, note: score.notes[0] };
}
const edited = (lines, editsFor) =>
  editedText(parseScript(ROW + lines), editsFor(read(lines))).replace(ROW, '');

test('a sound that is the reverb’s response is in use, and is followed', () => {
  const { script, score } = read('sound(2, "a.wav")\nreverb(snd=2)');
  expect(unusedRows(script, score)).toEqual([1]);
  expect(editedText(script, insertSounds(script, 2, ['b.wav']))).toBe(
    `${ROW}sound(2, "b.wav")\nsound(3, "a.wav")\nreverb(snd=3)`,
  );
  expect(editedText(script, removeRows(script, [2]))).toBe(`${ROW}// reverb(snd=2)`);
});

test.each([
  ['end=8, dur=1, transp=12', true, 'end=2, dur=1, transp=12, loop=0'],
  ['skip=1, end=3', true, 'skip=1, end=3, dur=2, loop=0'],
  ['end=4, dur=1, loop=0', false, 'end=4, dur=1'],
  ['end=4, dur=1, loop=0, rev=1', false, 'end=4, dur=1, rev=1, skip=3'],
])('switching the loop of %s keeps what is heard', (before, isLooped, after) => {
  expect(edited(`playnote(snd=1, ${before})`, ({ note }) => setLooped(note, isLooped))).toBe(
    `playnote(snd=1, ${after})`,
  );
});

test('a stretched loop keeps its length', () => {
  expect(edited('playnote(snd=1, end=1, dur=9, loop=0)', ({ note }) => setStretch(note, 2))).toBe(
    'playnote(snd=1, end=1, dur=9, loop=0, stretch=2)',
  );
});

test('a note can be dry on a track that sends', () => {
  const lines = 'track(1, reverb=0.5)\nplaynote(snd=1';
  expect(edited(`${lines})`, ({ note, score }) => setSend(note, score.setup, 0))).toBe(
    `${lines}, reverb=0)`,
  );
});

test('an idle reverb line stays if it has a comment', () => {
  const reset = ({ script }) => setRoomValue(script, 'decay', 2);
  expect(edited('reverb(decay=4)\n', reset)).toBe('');
  expect(edited('reverb(decay=4) // hall', reset)).toBe('reverb() // hall');
});
