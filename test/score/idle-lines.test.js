import { expect, test } from 'vitest';
import { addCdTrack, legalCdStart } from '../../src/score/edit/cd-tracks.ts';
import { changeTracks } from '../../src/score/edit/setup.ts';
import { editedText } from '../../src/score/edit/text-edit.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

const changed = (text, targets, change) =>
  editedText(parseScript(text), changeTracks(parseScript(text), targets, change));

test.each([
  '',
  'rate=48000',
  'rate=48000\r\noffset=1\r\n',
  'track(3, left=0.5)\ntrack(4) // mine\n',
])('switching on and off again leaves %j as it was', (text) => {
  for (const [on, off] of [
    [{ mute: true }, { mute: false }],
    [{ solo: true }, { solo: false }],
  ]) {
    expect(changed(changed(text, [2, 3, 4, 5], on), [2, 3, 4, 5], off)).toBe(text);
  }
});

test('faders back at unity leave no line, but a line that makes a track stays', () => {
  expect(changed('output(left=0.5, right=0.5)\n', ['output'], { left: 1, right: 1 })).toBe('');
  expect(changed('track(20, mute)', [20], { mute: false })).toBe('track(20)');
});

test('no gesture makes a CD track of under four seconds', () => {
  const scoreOf = (text) => resolveScore(parseScript(text), new Map());
  const added = (text, seconds) =>
    editedText(parseScript(text), addCdTrack(parseScript(text), scoreOf(text), seconds));
  expect(added('', 0.3)).toBe('cdtrack(at=0)\n');
  const two = 'cdtrack(at=0)\ncdtrack(at=10)\n';
  expect(() => added(two, 0.3)).toThrow('near to track 1');
  expect(() => added(two, 7)).toThrow('near to track 2');
  expect([1, 5, 8, 13].map((at) => legalCdStart(scoreOf(two).cdTracks, at))).toEqual([4, 5, 6, 14]);
});
