import { expect, test } from 'vitest';
import { safeFileName } from '../../src/system/find-file.ts';

test.each([
  ['aux.wav', '_aux.wav'],
  ['CON', '_CON'],
  ['aux 2.wav', 'aux 2.wav'],
  ['concerto.wav', 'concerto.wav'],
  ['And so on... ', 'And so on'],
  ['take: 1?.wav', 'take_ 1_.wav'],
  ['..', ''],
])('%j becomes %j, which Windows can hold', (text, name) => {
  expect(safeFileName(text)).toBe(name);
});
