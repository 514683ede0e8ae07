// The open script, its file and its backups, while other programs are at work on the file.
import { mkdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { editsBetween } from '../../src/main/document/text-difference.ts';
import { applyEdits } from '../../src/score/edit/text-edit.ts';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
const path = at('piece.qrt');
const onDisk = () => readFileSync(path, 'utf8');
const soon = (read) => expect.poll(read, { timeout: 10_000 });

beforeEach(() => {
  rmSync(at('home'), { recursive: true, force: true });
  writeFileSync(path, '// one\n');
});

async function edited() {
  const qrt = await startWorkstation(path);
  await qrt.edit({ from: 7, insert: '// mine\n' });
  return qrt;
}

async function recovered(isFileNewer) {
  const qrt = await startWorkstation();
  expect(qrt.hub.state.backups).toMatchObject([{ isFileNewer }]);
  await qrt.request('recoverBackup', { id: qrt.hub.state.backups[0].id });
  expect(qrt.text()).toBe('// one\n// mine\n');
  return qrt;
}

describe('recovery', () => {
  test('over a newer file, Save asks, even after a second crash and whatever the clock says', async () => {
    await (await edited()).close();
    writeFileSync(path, '// one\n// theirs\n');
    utimesSync(path, 1, 1);
    await (await recovered(true)).close();
    const qrt = await recovered(true);
    expect([await qrt.request('saveScript'), onDisk()]).toEqual([
      'changedOnDisk',
      '// one\n// theirs\n',
    ]);
    await qrt.request('saveScript', { overwrite: true });
    expect(onDisk()).toBe('// one\n// mine\n');
  });

  test('a second instance’s backup does not replace what the first saved', async () => {
    const [first, second] = [await startWorkstation(path), await edited()];
    await first.edit({ from: 0, insert: '// first\n' });
    await first.request('saveScript');
    await second.close();
    expect(await (await recovered(true)).request('saveScript')).toBe('changedOnDisk');
  });

  test('over a file that was only touched, Save does not ask', async () => {
    await (await edited()).close();
    utimesSync(path, new Date(), new Date(Date.now() + 60_000));
    expect(await (await recovered(false)).request('saveScript')).toBe('saved');
  });

  test.each([
    [1000, false, 'saved'],
    [3000, true, 'changedOnDisk'],
  ])(
    'a backup that names no version is judged by time: a file of %i s',
    async (seconds, isNewer, outcome) => {
      mkdirSync(at('home/state/backups'), { recursive: true });
      const label = JSON.stringify({ format: 1, path, savedAtMs: 2_000_000, pid: 1 });
      writeFileSync(at('home/state/backups/a.bk'), `// QRt backup ${label}\n// one\n// mine\n`);
      utimesSync(path, seconds, seconds);
      expect(await (await recovered(isNewer)).request('saveScript')).toBe(outcome);
    },
  );

  test('a stray byte outlives a backup', async () => {
    const bytes = Buffer.concat([Buffer.from('// déjà '), Buffer.of(0xe9)]);
    writeFileSync(path, bytes);
    const first = await startWorkstation(path);
    await first.edit({ from: 0, insert: '\n' });
    await first.close();
    const qrt = await startWorkstation();
    await qrt.request('recoverBackup', { id: qrt.hub.state.backups[0].id });
    await qrt.request('saveScript');
    expect(readFileSync(path)).toEqual(Buffer.concat([Buffer.from('\n'), bytes]));
  });
});

describe('another editor’s changes', () => {
  test('appear by themselves, each as one step of undo, also when saved by renaming', async () => {
    const qrt = await startWorkstation(path);
    writeFileSync(path, '// zero\n// one\n// two\n');
    await soon(qrt.text).toBe('// zero\n// one\n// two\n');
    writeFileSync(at('new'), '// three\r\n');
    renameSync(at('new'), path);
    await soon(qrt.text).toBe('// three\n');
    expect(qrt.hub.state.file.isDirty).toBe(false);
    await qrt.request('undo');
    expect([qrt.text(), qrt.hub.state.file.isDirty]).toEqual(['// zero\n// one\n// two\n', true]);
  });

  test.each([
    ['mine', '// one\n// mine\n'],
    ['theirs', '// theirs\n'],
  ])('wait for a word where there are unsaved edits: keep %s', async (keeps, text) => {
    const qrt = await edited();
    writeFileSync(path, '// theirs\n');
    await soon(() => qrt.hub.state.file.onDisk).toBe('changed');
    expect(qrt.text()).toBe('// one\n// mine\n');
    await qrt.request('settleDiskChange', { keeps });
    expect([qrt.hub.state.file.onDisk, await qrt.request('saveScript'), onDisk()]).toEqual([
      'same',
      'saved',
      text,
    ]);
  });

  test('a file that is deleted leaves unsaved work, until it is back', async () => {
    const qrt = await startWorkstation(path);
    renameSync(path, at('aside'));
    await soon(() => qrt.hub.state.file).toMatchObject({ onDisk: 'gone', isDirty: true });
    renameSync(at('aside'), path);
    await soon(() => qrt.hub.state.file).toMatchObject({ onDisk: 'same', isDirty: false });
  });

  test('the edits of a reload make any text of any other', () => {
    const text = fc.array(fc.constantFrom('a', 'b', 'ab\n', '\n')).map((parts) => parts.join(''));
    fc.assert(fc.property(text, text, (a, b) => applyEdits(a, editsBetween(a, b)) === b));
  });
});
