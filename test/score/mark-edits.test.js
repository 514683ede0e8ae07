import { expect, test } from 'vitest';
import { differsOnlyInMarks } from '../../src/main/playing/same-sound.ts';
import { addMarks, moveMark, removeMark, renameMark } from '../../src/score/edit/marks.ts';
import { afterEdit, versionOf } from '../support/edits.js';

const sounds = new Map([
  ['a.wav', { rate: 44_100, frameCount: 44_100, channelCount: 1, cues: [], warnings: [] }],
]);
const mixOf = (text) => versionOf(text, sounds);
const edited = (text, edit) =>
  afterEdit(text, sounds, (script, score) => edit(script, score, score.marks[0]));
const piece = (mark, noteAt, trackAt, index = 11) =>
  `sound(1, "a.wav")\noffset=2\n${mark}addoffset=1\nplaynote(snd=1,at=${noteAt}) // "a"\ncdtrack(at=${trackAt}, index(${index}))\n`;
const TEXT = piece('mark( 0:08 , "a" ) // here\n', '"a"', '" a"');

test('moving keeps the spelling and the offset, and takes CD indices along', () => {
  expect(edited(TEXT, (_, score, mark) => moveMark(score, mark, 62))).toBe(
    piece('mark( 1:00 , "a" ) // here\n', '"a"', '" a"', 63),
  );
});

test('renaming rewrites the users, and refuses a name that is taken', () => {
  const rename = (script, score, mark) => renameMark(script, score, mark, 'b"');
  expect(edited(TEXT, rename)).toBe(piece('mark( 0:08 , "b""" ) // here\n', '"b"""', '"b"""'));
  expect(() => edited(`${TEXT}mark(20, "b""")`, rename)).toThrow('line 7 already has');
});

test('what started at a removed mark keeps its time under its own offset', () => {
  expect(edited(TEXT, removeMark)).toBe(piece('// mark( 0:08 , "a" ) // here\n', 7, 7));
  expect(edited(TEXT.replace(' // here', ''), removeMark)).toBe(piece('', 7, 7));
});

test('no mark is added past the limit', () => {
  const many = Array.from({ length: 10_000 }, (_, seconds) => ({ name: '', seconds }));
  expect(() => edited(TEXT, (script, score) => addMarks(script, score, many))).toThrow('10,001');
});

test('playing is left alone only by marks that move no note', () => {
  const texts = [
    `${TEXT}mark(1, "b")`,
    TEXT.replace('0:08', '9'),
    TEXT.replace('snd=1', 'snd=1,gain=2'),
  ];
  expect(texts.map((text) => differsOnlyInMarks(mixOf(TEXT), mixOf(text)))).toEqual([
    true,
    false,
    false,
  ]);
});
