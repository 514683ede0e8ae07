import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signal, writeWav } from '../support/audio.js';
import { midiFile, note } from '../support/midi.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
const song = midiFile([[36, 60, 84].flatMap((key) => note(0, key))]);
writeFileSync(at('song.mid'), song);

test('import takes sounds in either way, and spells them from the script', () => {
  for (const name of ['C2', 'C4', 'C6']) writeWav(at(`${name}.wav`), [signal(44_100, () => 0.1)]);
  mkdirSync(at('out'));
  const flags = ['--sound', 'C2.wav', 'C4.wav', '-o', 'out/song.qrt', '--sound', 'C6.wav'];
  expect(qrt(['import', 'song.mid', ...flags]).stderr).toBe('wrote out/song.qrt\n');
  expect(readFileSync(at('out/song.qrt'), 'utf8').match(/\.\.\/C\d/g)).toEqual([
    '../C2',
    '../C4',
    '../C6',
  ]);
  expect(JSON.parse(qrt(['check', 'out/song.qrt', '--json']).stdout)).toMatchObject({
    ok: true,
    warnings: [],
    seconds: 1.5,
  });
});

test('with no options it prints a script of null rows', () => {
  const { stdout, stderr } = qrt(['import', 'song.mid']);
  expect(stdout).toContain('sound(1, null)');
  expect(stderr).toContain('1 null row');
});

test('it goes by content, and replaces no source', () => {
  writeFileSync(at('song.txt'), song);
  writeFileSync(at('words.txt'), 'words');
  expect(qrt(['import', 'song.txt']).status).toBe(0);
  expect(qrt(['import', 'song.txt', '-o', 'song.txt']).status).not.toBe(0);
  expect(readFileSync(at('song.txt'))).toEqual(song);
  expect(qrt(['import', 'song.mid', '-o', 'song.wav']).status).toBe(2);
  expect(qrt(['import', 'words.txt']).stderr).toMatch(/QRt imports only MIDI.* REAPER/);
});
