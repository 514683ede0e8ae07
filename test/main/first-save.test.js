import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();

test("an untitled script's dropped sounds go with it, and Undo cannot lose them", async () => {
  for (const folder of ['home/state/sounds', 'piece/sounds'])
    mkdirSync(at(folder), { recursive: true });
  const dropped = writeWav(at('home/state/sounds/drop.wav'), [signal(100, () => 0.5)]);
  writeFileSync(at('piece/sounds/drop.wav'), 'another');
  const { edit, request, text } = await startWorkstation();
  await edit({ from: 0, insert: `sound(1, "${dropped}")` });
  await request('loadEverything');
  await request('saveScript', { path: at('piece/new.qrt') });
  await request('undo');
  expect([text(), readFileSync(at('piece/new.qrt'), 'utf8')]).toEqual(
    Array(2).fill('sound(1, "sounds/drop 2.wav")'),
  );
  expect(readFileSync(at('piece/sounds/drop 2.wav'))).toEqual(readFileSync(dropped));
  expect(readFileSync(at('piece/sounds/drop.wav'), 'utf8')).toBe('another');
});
