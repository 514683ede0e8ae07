import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseNumber } from '../../src/score/literals.ts';
import { parseScript } from '../../src/score/script.ts';
import { everyWord } from '../support/every-word.js';

const number = fc.oneof(
  fc.constantFrom(
    '0',
    '-0',
    '1',
    '2',
    '0.5',
    '-3',
    '73',
    '300',
    '007',
    '1e1',
    '2b',
    '1|2',
    '-6dB',
    '1,5',
    '.5',
  ),
  fc.stringMatching(/^-?\d{1,9}\.\d{1,12}$/),
);

test('a line among many like it reads as it does alone', () => {
  let sharedCount = 0;
  const property = (text, numbers, remark) => {
    const model = text.split('\n').findLast((line) => line.startsWith('playnote'));
    const variants = numbers.map((value, pick) => {
      let index = 0;
      return model
        .replace(/(?<==)-?[\d.]+/g, (old) => (index++ === pick % 5 ? value : old))
        .replace(/ \/\/.*/, remark);
    });
    const { lines } = parseScript([...new Array(64).fill(model), ...variants].join('\n'));
    for (const { content } of lines.slice(64)) {
      deepStrictEqual(content, parseScript(content.text).lines[0].content);
      if (
        content.statement?.fadein &&
        content.statement.fadein === lines[63].content.statement.fadein
      )
        sharedCount++;
    }
  };
  const remark = fc.constantFrom('', ' // a ', '//', ' // é', ';', ' x');
  fc.assert(fc.property(everyWord, fc.array(number, { minLength: 10 }), remark, property), {
    numRuns: 300,
  });
  expect(sharedCount).toBeGreaterThan(10);
});

test('a number is read as JavaScript reads it', () => {
  const text = fc.stringMatching(/^-?(\d{1,17}\.?\d{0,17}|\.\d{1,17})$/);
  fc.assert(
    fc.property(text, (typed) => Object.is(parseNumber(typed), Number(typed))),
    { numRuns: 5000 },
  );
});
