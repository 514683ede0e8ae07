import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { soundfilesBelow } from '../../src/ipc/dropped-folders.ts';
import { newFolder, soundfilesAt } from '../../src/main/sounds/list-folder.ts';
import { scratchFolder } from '../support/scratch.js';

const { at } = scratchFolder();

test('a folder gives its soundfiles in order of name, and a file gives itself', async () => {
  for (const folder of ['kit/more', 'kit/.trash', 'kit/none'])
    mkdirSync(at(folder), { recursive: true });
  const wanted = ['kit/2.wav', 'kit/10.FLAC', 'kit/more/a.mp3'].map((name) => at(name));
  const others = ['kit/._2.wav', 'kit/notes.txt', 'kit/wav', 'kit/.trash/b.wav'].map((name) =>
    at(name),
  );
  for (const path of [...wanted, ...others]) writeFileSync(path, '');
  expect(await soundfilesAt(at('kit'))).toEqual(wanted);
  expect(await soundfilesAt(at('kit/notes.txt'))).toEqual([at('kit/notes.txt')]);
  await expect(soundfilesAt(at('kit/none'))).rejects.toThrow('none holds no soundfiles');
});

test('a folder without end is refused', async () => {
  const disk = { name: 'disk', isFolder: true };
  await expect(soundfilesBelow(disk, async () => [disk])).rejects.toThrow('drop a part of it');
});

test.each(['..', 'a/b'])('a new folder cannot be named %s', async (name) => {
  await expect(newFolder(at(''), name)).rejects.toThrow(`cannot be named "${name}"`);
});
