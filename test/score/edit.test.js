import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { copyNotes } from '../../src/score/edit/adding.ts';
import { setArguments } from '../../src/score/edit/arguments.ts';
import {
  addCurvePoint,
  moveCurvePoint,
  removeCurvePoint,
} from '../../src/score/edit/curve-points.ts';
import { appendLines, commentOut } from '../../src/score/edit/lines.ts';
import { moveNotes, scaleGain, trimNote } from '../../src/score/edit/notes.ts';
import { appendSounds, changeSound, insertSounds } from '../../src/score/edit/rows.ts';
import { changeTracks, setSetting } from '../../src/score/edit/setup.ts';
import { editedText } from '../../src/score/edit/text-edit.ts';
import { parseScript } from '../../src/score/script.ts';
import { SETUP, scoreOf } from '../support/scores.js';

const edited = (text, edit) => editedText(parseScript(text), [edit(parseScript(text))].flat());

/** Gives the score lines after an edit that is made from their notes. */
function editedNotes(lines, edit) {
  const score = scoreOf(SETUP + lines);
  return editedText(parseScript(SETUP + lines), edit(score.notes, score)).slice(SETUP.length);
}

describe('arguments', () => {
  const space = fc.constantFrom('', ' ', '  ', '\t', '\u00a0');
  const argument = (name) =>
    fc.tuple(
      space,
      fc.mixedCase(fc.constant(name)),
      space,
      space,
      fc.constantFrom('1', '2.', '03', '1e0'),
      space,
    );
  const line = fc
    .shuffledSubarray(['snd', 'at', 'gain', 'transp', 'dur'], { minLength: 1 })
    .chain((names) =>
      fc.tuple(
        fc.constant(names),
        fc.tuple(...names.map(argument)),
        fc.constantFrom(')', ',)', ' );', ') // at=1, “é”'),
      ),
    );
  const spell = (args, tail) =>
    ` playnote(${args.map(([a, name, b, c, value, d]) => `${a}${name}${b}=${c}${value}${d}`).join(',')}${tail}`;

  test('setting one changes only the span of its value', () => {
    fc.assert(
      fc.property(
        line,
        fc.nat(),
        fc.constantFrom('\n', '\r\n', '\r'),
        ([names, args, tail], pick, end) => {
          const index = pick % names.length;
          const around = (middle) => ['// before', middle, 'offset=1', ''].join(end);
          const result = edited(around(spell(args, tail)), ({ lines }) =>
            setArguments(lines[1], { [names[index]]: '7' }),
          );
          expect(result).toBe(around(spell(args.with(index, args[index].with(4, '7')), tail)));
        },
      ),
    );
  });

  test('any mixture of removing and adding leaves a line with just the right arguments', () => {
    fc.assert(
      fc.property(
        line,
        fc.subarray(['snd', 'at', 'gain', 'transp', 'dur']),
        ([names, args, tail], removed) => {
          const values = { ...Object.fromEntries(removed.map((name) => [name, null])), skip: '3' };
          const result = edited(spell(args, tail), ({ lines }) => setArguments(lines[0], values));
          const kept = [...result.split('//')[0].matchAll(/(\w+)\s*=/g)].map((match) =>
            match[1].toLowerCase(),
          );
          expect(kept).toEqual([...names.filter((name) => !removed.includes(name)), 'skip']);
          const { problems } = parseScript(result).lines[0].content;
          expect(problems.filter(({ message }) => !message.includes('needs snd'))).toEqual([]);
        },
      ),
    );
  });

  test('a new one follows the spacing of its line', () => {
    expect(
      edited('playnote(snd=1,at=2)', ({ lines }) => setArguments(lines[0], { dur: '1' })),
    ).toBe('playnote(snd=1,at=2,dur=1)');
  });
});

describe('setup', () => {
  test('new lines go among their kind, with the line ends of the file', () => {
    const text = '// Title\r\nsound(1, "a")\r\ntrack(3, mute)\r\n\r\nplaynote(snd=1)';
    expect(edited(text, (script) => changeTracks(script, [2, 3, 4], { mute: true }))).toBe(
      text.replace('track(3, mute)', 'track(2, mute)\r\ntrack(3, mute)\r\ntrack(4, mute)'),
    );
    expect(edited(text, (script) => setSetting(script, 'tracks', 8))).toBe(
      text.replace('sound', 'tracks=8\r\nsound'),
    );
    expect(edited('', (script) => appendSounds(script, ['a "b"']))).toBe('sound(1, "a ""b""")\n');
  });

  test('a gain that is written in decibels stays in decibels', () => {
    const change = ({ lines }) => changeSound(lines[0], { gain: 0.1, off: true });
    expect(edited('sound(1, "a", gain=-6dB) // x', change)).toBe(
      'sound(1, "a", gain=-20dB, off) // x',
    );
  });

  test('inserting a row keeps each note on its sound', () => {
    const text = 'sound(1, "a")\nsound(2, "b")\nplaynote(snd=1)\nplaynote(snd=2)';
    expect(edited(text, (script) => insertSounds(script, 2, ['new']))).toBe(
      'sound(1, "a")\nsound(2, "new")\nsound(3, "b")\nplaynote(snd=1)\nplaynote(snd=3)',
    );
  });
});

describe('lines', () => {
  test.each([
    ['a', 'a\nb'],
    ['a\n', 'a\nb\n'],
    ['', 'b\n'],
  ])('append to %j', (text, result) =>
    expect(edited(text, (script) => appendLines(script, ['b']))).toBe(result),
  );

  test('commenting out keeps the indent', () => {
    expect(edited('  playnote(snd=1)', ({ lines }) => commentOut(lines[0]))).toBe(
      '  // playnote(snd=1)',
    );
  });
});

describe('notes', () => {
  const move = (lines, picks, seconds, tracks = 0) =>
    editedNotes(lines, (notes, score) =>
      moveNotes(
        score,
        picks.map((index) => notes[index]),
        { seconds, tracks },
      ),
    );

  test('a move respects the offset, the comment and the way the time is spelt', () => {
    expect(move('offset=10\nplaynote(snd=2, at=1:00) // x', [0], 1.5, 2)).toBe(
      'offset=10\nplaynote(snd=2, at=1:01.5, track=3) // x',
    );
  });

  test('a move stops at time 0 and at the outer tracks', () => {
    expect(move('playnote(snd=2, track=2, at=1)', [0], -5, -5)).toBe(
      'playnote(snd=2, track=1, at=0)',
    );
  });

  test('last gives way to a time, unless the note before moves too', () => {
    const lines =
      'playnote(snd=2, at=1)\nplaynote(snd=2, at=last)\nplaynote(snd=2, track=2, overlap=1)';
    expect(move(lines, [0, 1, 2], 1)).toBe(lines.replace('at=1', 'at=2'));
    expect(move(lines, [1], 1)).toBe(lines.replace('last', '4'));
    expect(move(lines, [2], 0.25)).toBe(lines.replace('overlap=1', 'overlap=0.75'));
  });

  test.each([
    ['', 'end', 4, ', dur=4'],
    ['', 'end', 99, ''],
    [', end=5', 'end', 7, ', end=7'],
    [', end=5', 'dur', 3, ', end=5, dur=3'],
    [', end=5', 'dur', 7, ', end=7, dur=7'],
    [', at=1, skip=2, transp=12', 'start', 3, ', at=2, skip=4, transp=12'],
    [', at=5, skip=1, dur=2', 'start', 9, ', at=4, dur=3'],
    [', rev=1', 'end', 4, ', rev=1, skip=6'],
    [', rev=1', 'start', 4, ', rev=1, at=6, dur=4'],
  ])('trimming playnote(snd=1%s) at its %s to %d s', (args, edge, seconds, result) => {
    expect(editedNotes(`playnote(snd=1${args})`, ([note]) => trimNote(note, edge, seconds))).toBe(
      `playnote(snd=1${result})`,
    );
  });

  test('gain', () => {
    expect(editedNotes('playnote(snd=1)', ([note]) => scaleGain(note, 0.5))).toBe(
      'playnote(snd=1, gain=0.5)',
    );
  });

  test('a copy sounds at the same time under another offset', () => {
    const text = `${SETUP}playnote(snd=2)\nplaynote(snd=2, overlap=-1) // x\noffset=1`;
    const score = scoreOf(text);
    const copy = (script) => copyNotes(script, score, [score.notes[1]], { seconds: 0, tracks: 1 });
    expect(edited(text, copy)).toBe(`${text}\nplaynote(snd=2, track=2, at=2) // x`);
  });

  test.each([
    [
      '0,0,1,1,2,0',
      (note) => moveCurvePoint(note, 1, { time: 2.5, value: 0.5 }),
      '0,0,0.5,0.5,2,0',
    ],
    ['0,0,1,1,2,0', (note) => moveCurvePoint(note, 2, { time: 3, value: 0.5 }), '0,0,1,1,2,0.5'],
    [
      '0,0,1,1,|,4,1,5,0',
      (note) => moveCurvePoint(note, 2, { time: 7, value: 1 }),
      '0,0,1,1,|,2,1,5,0',
    ],
    ['0,0,2,1', (note) => addCurvePoint(note, 5), '0,0,1,0.5,2,1'],
    ['0,0,1,1,|,4,1,5,0', (note) => removeCurvePoint(note, 2), '0,0,1,1,|,5,0'],
  ])('an envelope point of amp(%s)', (values, edit, result) => {
    expect(editedNotes(`playnote(snd=1, amp(${values}))`, ([note]) => edit(note))).toBe(
      `playnote(snd=1, amp(${result}))`,
    );
  });
});
