import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatClock, parseGain, parseTime } from '../../src/score/literals.ts';
import { parseScript } from '../../src/score/script.ts';
import { LineParser } from '../../src/score/syntax/grammar.ts';
import { faultsOf, scoreOf, scoreOfLines } from '../support/scores.js';

const read = (line) => {
  const { statement, problems } = parseScript(line).lines[0].content;
  expect(problems).toEqual([]);
  return statement;
};

describe('values', () => {
  test.each([
    ['3', 3],
    ['-1', -1],
    ['.2', 0.2],
    ['2.', 2],
    ['1e-3', 0.001],
    ['1:30.5', 90.5],
    ['1:02:03.5', 3723.5],
    ['90:00', 5400],
    ['-0:01', -1],
  ])('the time %s', (text, seconds) => expect(parseTime(text)).toBe(seconds));

  test.each(['1:60', '1:60:00', '1:2:3:4', '', '1,5', '0x10', '1e999'])('%j is no time', (text) =>
    expect(parseTime(text)).toBeUndefined(),
  );

  test('decibels', () => {
    expect(parseGain('-20dB')).toBeCloseTo(0.1, 15);
    expect(parseGain('+40 db')).toBeCloseTo(100, 12);
  });

  test('a clock carries when it rounds', () => {
    expect([formatClock(59.9996), formatClock(3600), formatClock(5, 0)]).toEqual([
      '1:00.000',
      '1:00:00.000',
      '0:05',
    ]);
  });

  test('a string has "" for a quote, and no other escape', () => {
    expect(read('sound(1, "C:\\new\\a ""b"" // c.wav")').path).toBe('C:\\new\\a "b" // c.wav');
    expect(read('disc(title="The “Best” of")').text.title).toBe('The “Best” of');
  });
});

describe('a line means the same', () => {
  const plain = read('playnote(snd=1, transp=-2, skip="a b", amp(0,1,|,2,0))');
  test.each([
    ['in capitals', 'PlayNote(SND=1, Transp=-2, skip="a b", AMP(0,1,|,2,0))'],
    [
      'spaced and indented',
      '\t playnote ( snd = 1 , transp = -2,skip="a b",amp( 0, 1, | , 2, 0 ) )',
    ],
    [
      'with a trailing comma and semicolon',
      'playnote(snd=1, transp=-2, skip="a b", amp(0,1,|,2,0,),); // x',
    ],
    ['in another order', 'playnote(amp(0,1,|,2,0), skip="a b", transp=-2, snd=1)'],
    [
      'from a word processor',
      'playnote(snd=1,\u00a0transp=\u20132,\u202fskip=“a b”, amp(0,1,|,2,0))\u200b',
    ],
    [
      'with German quotes and a minus sign',
      'playnote(snd=1, transp=\u22122, skip=„a b“, amp(0,1,|,2,0))',
    ],
  ])('%s', (_, line) => expect(read(line)).toEqual(plain));
});

describe('errors', () => {
  test.each([
    ['plynote(snd=1)', '1:1 unknown statement "plynote"; did you mean "playnote"?'],
    ['playnote(snd=1, gian=2)', '1:17 playnote has no argument "gian"; did you mean "gain"?'],
    ['playnote(snd=1, transpose=2)', 'did you mean "transp"?'],
    ['playnote(snd=1, at=lsat)', '1:20 at cannot be lsat; did you mean "last"?'],
    ['playnote(snd=1, fadein(1, trg))', 'did you mean "trig"?'],
    ['playnote(snd=1, constructor=1)', 'no argument "constructor"'],
    ['playnote(snd=1, at=1, at=2)', '1:23 at is given twice'],
    ['playnote(snd=1, pan=1, pan(0,1))', '1:24 pan is given twice'],
    ['playnote(track=1)', '1:1 playnote needs snd=N'],
    ['playnote(snd=1, amp(0,1,2))', '1:17 amp takes time,value pairs, but has an odd number'],
    ['playnote(snd=1, amp(0,1,|,1,1,|,2,0))', '1:31 a curve can have only one stickpoint'],
    ['playnote(snd=1, amp(0,|,1,1,0))', '1:23 a stickpoint goes between pairs'],
    ['playnote(snd=1, amp(2,1,1,0))', '1:25 times in amp must not fall'],
    ['playnote(snd=1, amp=2)', '1:17 amp is written amp(time,gain,…)'],
    ['playnote(snd=9)', '1:10 there is no sound 9'],
    ['playnote(snd=1, at=-1)', '1:17 the note would start at -1 s'],
    ['playnote(snd=1, skip=3, end=3)', '1:25 end (3 s) must be after skip (3 s)'],
    ['playnote(snd=1, skip=10)', '1:17 skip is past the end of sound 1 (10 s)'],
    ['playnote(snd=1, skip="vrese")', 'no cue "vrese"; did you mean "verse"?'],
    ['playnote(snd=1, at=1, overlap=1)', '1:23 at and overlap both set the start'],
    ['playnote(snd=1, chan=2)', '1:17 sound 1 has only 1 channel'],
    ['playnote(snd=1, pan=2)', '1:21 pan must be from 0 (right) to 1 (left)'],
    ['playnote(snd=1, dur=0)', 'dur must be more than zero'],
    ['playnote(snd=1, at=-6dB)', 'at must be a time'],
    ['playnote(snd=1', '1:14 missing ")"'],
    ['playnote(snd=1 at=2)', '1:16 missing "," before "at"'],
    ['playnote(snd=1,, at=2)', '1:16 nothing stands between these two commas'],
    ['playnote(snd=1, at=)', '1:20 expected a value after "="'],
    ['playnote(snd=1, dur=5s)', '1:22 unknown unit "s"'],
    ['playnote(snd=1) playnote(snd=1)', '1:17 unexpected "playnote" after the statement'],
    ['disc(title="open)', '1:12 this string has no closing quote'],
    ["sound(3, 'a.wav')", 'go in double quotes'],
    ['# note', 'a comment starts with //'],
    ['disc(catalog="123")', 'catalog must be 13 digits'],
    ['trackamp(1, 0,1,|,1,0)', 'it takes no stickpoint'],
  ])('%s', (line, fault) =>
    expect(faultsOf(scoreOfLines(line))).toEqual([expect.stringContaining(fault)]),
  );

  test.each([
    ['playnote(snd=1, at=1,5)', '1:20 1,5 has a decimal comma; write 1.5'],
    ['playnote(snd=1, gain=-3,5dB)', '-3,5dB has a decimal comma; write -3.5dB'],
    ['playnote(snd=1, at=1:02,25)', 'write 1:02.25'],
    ['offset=0,5', '0,5 has a decimal comma'],
    ['rate=44,100', 'or 44100 if it separates thousands'],
    ['playnote(snd=1, amp(0,0,1,0,5))', 'if 0,5 has a decimal comma, write 0.5'],
    ['playnote(snd=1, fadein(0,5))', 'if 0,5 has a decimal comma'],
  ])('a decimal comma is named in %s', (line, fault) =>
    expect(faultsOf(scoreOfLines(line))).toEqual([expect.stringContaining(fault)]),
  );

  test.each([
    ['tracks=257', '256'],
    ['playnote(snd=1, track=257)', '256'],
    ['sound(10001, null)', '10,000'],
    ['rate=768001', '768,000'],
    ['playnote(snd=1, transp=73)', '±72'],
    ['playnote(snd=1, transp=70, gliss(0,0,1,3))', '±72'],
    ['playnote(snd=1, at=23:59:55)', '24 hours'],
  ])('%s names its limit', (line, limit) =>
    expect(faultsOf(scoreOfLines(line))).toEqual([expect.stringMatching(`limit of ${limit}`)]),
  );

  test('more notes than the limit are refused once', () => {
    const notes = Array.from(
      { length: 200_002 },
      (_, at) => `playnote(snd=2,dur=.1,at=${at / 10})`,
    );
    expect(faultsOf(scoreOfLines(notes.join('\n')))).toEqual([
      '200001:1 the limit is 200,000 notes',
    ]);
  });

  test('all come in one pass, each in its class', () => {
    const { diagnostics } = scoreOf(
      'tracks=0\r\nsound(1, "gone.wav")\rplaynote(snd=2, gian=1, pan=7)\nplaynote(\nrate=44100\nrate=48000',
    );
    expect(diagnostics.map((each) => `${each.line}:${each.column} ${each.class}`)).toEqual([
      '1:8 setup',
      '2:10 soundfile',
      '3:10 score',
      '3:17 score',
      '3:29 score',
      '4:9 score',
      '6:1 setup',
    ]);
  });

  test('one mistake is not reported again by the lines that depend on it', () => {
    const text =
      'sound(1, "ten.wav"\nsound(2, "two.wav")\nplaynote(snd=1)\nplaynote(snd=2, overlap=1)';
    expect(faultsOf(scoreOf(text))).toHaveLength(1);
  });

  test('no text makes the parser throw, or point outside its line', () => {
    const pieces = fc.constantFrom(
      ...'playnote sound track amp fadein chan cdtrack index snd at ( ( ) ) , , = = | ; " “ // 1 2 -1 1e9 0:1 dB last \n \0 😀'.split(
        ' ',
      ),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 30, size: 'max' }), (parts) => {
        const lines = parts.join('').split('\n');
        for (const { line, column, endColumn } of scoreOfLines(...lines).diagnostics) {
          if (line > lines.length) continue;
          expect(column).toBeGreaterThan(0);
          expect(endColumn).toBeLessThanOrEqual(lines[line - 1].length + 1);
        }
      }),
      { numRuns: 5000 },
    );
  });

  test('very deep and very long lines are errors, and no crash', () => {
    expect(faultsOf(scoreOfLines('a('.repeat(100_000)))[0]).toContain('too many "("');
    expect(faultsOf(scoreOfLines(`disc(title="${'x'.repeat(990_000)}`))[0]).toContain(
      'no closing quote',
    );
  });
});

test('the grammar has no ambiguity', () => {
  expect(() => new LineParser(false)).not.toThrow();
});
