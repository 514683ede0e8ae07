import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readLabelFile } from '../../src/index.ts';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
async function read(content) {
  writeFileSync(at('labels.txt'), content);
  return (await readLabelFile(at('labels.txt'))).map(({ seconds, name }) => [seconds, name]);
}

const LABELS = '1.500000\t1.500000\tEntrée du chœur\n2.250000\t2.250000\t"coda"\n';
test.each([
  ['plain', LABELS],
  ['decimal commas', LABELS.replaceAll('.', ',')],
  ['CR LF and a byte-order mark', `\ufeff${LABELS.replaceAll('\n', '\r\n')}`],
  ['CR, and blank lines', LABELS.replaceAll('\n', '\r\t\t\r')],
  ['UTF-16', Buffer.from(`\ufeff${LABELS}`, 'utf16le')],
  ['Windows-1252', Buffer.from(LABELS.replace('œ', '\x9c'), 'latin1')],
  ['frequencies', LABELS.replaceAll('\n', '\n\\\t440.000000\t-1.000000\n')],
  ['no ends', '1.5\tEntrée du chœur\n0:02.25\t"coda"'],
  ['spaces', '2.25  2.25 "coda"\n1.5 Entrée du chœur'],
  ['a spreadsheet', 'Start\tEnd\tLabel\n1.5\t1.5\tEntrée du chœur\t\n2.25\t2.25\t"""coda"""\t'],
])('labels are read with %s', async (_, content) => {
  expect(await read(content)).toEqual([
    [1.5, 'Entrée du chœur'],
    [2.25, '"coda"'],
  ]);
});

test('a Cyrillic code page is recognised', async () => {
  const name = 'Вступление хора';
  const bytes = [...name].map((letter) => (letter === ' ' ? 32 : letter.charCodeAt(0) - 0x350));
  expect(await read(Buffer.from([...Buffer.from('1,5\t1,5\t'), ...bytes]))).toEqual([[1.5, name]]);
});

test('a guessed code page is warned of, and can be overruled', async () => {
  writeFileSync(at('short.txt'), Buffer.from('1\t1\t\xe4\xe0', 'latin1'));
  const warnings = [];
  await readLabelFile(at('short.txt'), { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('--encoding')]);
  expect(await readLabelFile(at('short.txt'), { encoding: 'windows-1251' })).toEqual([
    { name: 'да', seconds: 1 },
  ]);
});

test('regions get ends, and every mark a name of its own', async () => {
  expect(await read('0\t2\ta\n2\t3\ta\n4\t4\t\n5\t5\n6\t6\ta 2\n7\t7\t12\n')).toEqual([
    [0, 'a'],
    [2, 'a 3'],
    [3, 'a 3 end'],
    [4, 'Mark 1'],
    [5, 'Mark 2'],
    [6, 'a 2'],
    [7, '12'],
  ]);
});

test.each([
  ['1\t1\ta\nsoon\t2\tb', 'labels.txt:2: "soon" is not a time'],
  ['1\t1..5\ta', 'labels.txt:1: "1..5" is not a time'],
  ['1,5,2,5,a', 'labels.txt:1: "1,5,2,5,a" is not a time'],
  ['#N/A\t1\ta', 'labels.txt:1: "#N/A" is not a time'],
  ['-1\t1\ta', 'labels.txt:1: the label starts at -1'],
  ['2\t1\ta', 'labels.txt:1: the label ends at 1, before its start at 2'],
  ['90000\t90000\ta', 'labels.txt:1: 90000 seconds is past the limit'],
  ['1\t1\n'.repeat(10_001), 'its labels make 10,001 marks'],
])('fault %# is named', (content, message) => expect(read(content)).rejects.toThrow(message));

test('qrt marks imports once, keeps the file as it was written, and exports', () => {
  const script = (marks) =>
    Buffer.from(
      `sound(1, "gone.wav") // é\r\nplaynote(snd=1, at="b")\r\noffset=1\r\n${marks}`,
      'latin1',
    );
  writeFileSync(at('p.qrt'), script('mark(2, "a")\r\n'));
  writeFileSync(at('in.txt'), '0.5\t0.5\tb\n4\t4\ta\n');
  for (const count of [2, 0]) {
    expect(qrt(['marks', 'p.qrt', '--import', 'in.txt']).stderr).toBe(
      `added ${count} marks to p.qrt\n`,
    );
    expect(readFileSync(at('p.qrt'))).toEqual(
      script('mark(-0.5, "b")\r\nmark(2, "a")\r\nmark(3, "a 2")\r\n'),
    );
  }
  const labels = '0.500000\t0.500000\tb\n3.000000\t3.000000\ta\n4.000000\t4.000000\ta 2\n';
  expect(qrt(['marks', 'p.qrt']).stdout).toBe(labels);
  expect(qrt(['marks', 'p.qrt', '-o', 'out.txt']).status).toBe(0);
  expect(readFileSync(at('out.txt'), 'utf8')).toBe(labels);
  expect(qrt(['marks', 'p.qrt', '-o', 'p.qrt']).stderr).toContain('one of the sources');
  expect(qrt(['marks', 'in.txt', '--import', 'out.txt']).stderr).toContain('not a script');
  expect(qrt(['marks', '-'], { input: 'mark(x, "a")' })).toMatchObject({ status: 1, stdout: '' });
});
