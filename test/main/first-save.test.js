// Sounds that QRt keeps for a script with no folder of its own, and what Save does with them.
import {
  createReadStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { loadMix } from '../../src/index.ts';
import { receiveFile } from '../../src/main/browser/upload.ts';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { ROOT } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
const [soft, loud] = [0.25, 0.5].map((level) =>
  writeWav(at(`${level}.wav`), [signal(100, () => level)]),
);
const filesIn = (folder) =>
  (existsSync(at(folder)) ? readdirSync(at(folder), { recursive: true }) : [])
    .filter((name) => name.endsWith('.wav'))
    .map((name) => basename(name));
const waiting = () => filesIn('home/state/sounds');

beforeEach(() => {
  for (const name of ['home', 'piece']) rmSync(at(name), { recursive: true, force: true });
  mkdirSync(at('piece/sounds'), { recursive: true });
});

async function drop(qrt, source) {
  const query = new URLSearchParams({ name: 'take.wav' });
  const path = await receiveFile(createReadStream(source), query, qrt.workstation);
  const number = qrt.text().split('\n').length;
  const [spelt] = (await qrt.request('admitSounds', { paths: [path] })).paths;
  await qrt.edit({ from: qrt.text().length, insert: `sound(${number}, "${spelt}")\n` });
  return basename(path);
}

test("an untitled script's dropped sounds go with it, and Undo cannot lose them", async () => {
  writeFileSync(at('piece/sounds/take.wav'), 'another');
  const qrt = await startWorkstation();
  await drop(qrt, loud);
  await qrt.request('saveScript', { path: at('piece/new.qrt') });
  await qrt.request('undo');
  expect([qrt.text(), readFileSync(at('piece/new.qrt'), 'utf8')]).toEqual(
    Array(2).fill('layers=on\nsound(2, "sounds/take 2.wav")\n'),
  );
  expect(readFileSync(at('piece/sounds/take 2.wav'))).toEqual(readFileSync(loud));
  expect(readFileSync(at('piece/sounds/take.wav'), 'utf8')).toBe('another');
  expect(waiting()).toEqual([]);
});

test('the same file is copied once, before and after saving, and another gets a number', async () => {
  const qrt = await startWorkstation();
  const names = [await drop(qrt, soft), await drop(qrt, loud), await drop(qrt, loud)];
  await qrt.request('saveScript', { path: at('piece/new.qrt') });
  names.push(await drop(qrt, soft), await drop(qrt, loud));
  expect(names).toEqual(['take.wav', 'take 2.wav', 'take 2.wav', 'take.wav', 'take 2.wav']);
  expect(readdirSync(at('piece/sounds')).sort()).toEqual(['take 2.wav', 'take.wav']);
});

test.each(['newScript', 'quit'])('they are cleared after Don’t Save: %s', async (leave) => {
  const qrt = await startWorkstation();
  await drop(qrt, soft);
  expect(waiting()).toEqual(['take.wav']);
  await qrt.request(leave);
  expect(waiting()).toEqual([]);
});

test('they stay as long as a backup needs them, and take no name from a later piece', async () => {
  const first = await startWorkstation();
  await drop(first, soft);
  await first.close();
  writeFileSync(at('home/state/sounds/left by release 1.wav'), '');
  const qrt = await startWorkstation();
  expect([await drop(qrt, loud), waiting()]).toEqual(['take.wav', ['take.wav', 'take.wav']]);
  await qrt.request('recoverBackup', { id: qrt.hub.state.backups[0].id });
  await qrt.request('saveScript', { path: at('piece/new.qrt') });
  expect(readFileSync(at('piece/sounds/take.wav'))).toEqual(readFileSync(soft));
  expect(waiting()).toEqual([]);
});

test('an example is saved as a copy, with its sounds', async () => {
  const example = join(ROOT, 'examples/tutorial.qrt');
  const qrt = await startWorkstation(example);
  await drop(qrt, soft);
  expect(await qrt.request('saveScript')).toBe('needsPath');
  expect(qrt.hub.state.file.folder).not.toContain(ROOT);
  await qrt.request('saveScript', { path: at('piece/mine.qrt') });
  const { sourcePaths } = await loadMix(at('piece/mine.qrt'));
  const names = [...(await loadMix(example)).sourcePaths.map((path) => basename(path)), 'take.wav'];
  expect(sourcePaths).toEqual(names.map((name) => at('piece/sounds', name)));
});
