import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { normalizeLineEnds, restoreLineEnds } from '../../src/main/document/line-ends.ts';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
const backupFolder = at('home/state/backups');
const backups = () =>
  (existsSync(backupFolder) ? readdirSync(backupFolder) : [])
    .filter((name) => name.endsWith('.bk'))
    .map((name) => readFileSync(`${backupFolder}/${name}`, 'utf8'));

function open(content) {
  writeFileSync(at('piece.qrt'), content);
  return startWorkstation(at('piece.qrt'));
}

beforeEach(() => rmSync(at('home'), { recursive: true, force: true }));

describe('saving', () => {
  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ])('a script in %s changes only where it was edited', async (_name, encode) => {
    const qrt = await open(encode('// café\r\noffset=1\r\n\noffset=2 \r'));
    await qrt.edit({ from: 15, to: 16, insert: '7' });
    await qrt.request('saveScript');
    expect(readFileSync(at('piece.qrt'))).toEqual(encode('// café\r\noffset=7\r\n\noffset=2 \r'));
  });

  test('text that the old encoding cannot hold is saved as UTF-8, with a word', async () => {
    const qrt = await open(Buffer.from('// é', 'latin1'));
    await qrt.edit({ from: 4, insert: '表' });
    await qrt.request('saveScript');
    expect(readFileSync(at('piece.qrt'), 'utf8')).toBe('// é表');
    expect(qrt.log()).toMatch('as UTF-8');
  });

  test('any mixture of line ends comes back, and an edit never changes the lines', () => {
    const line = fc.constantFrom('', 'a', 'b', 'c');
    const text = fc
      .array(fc.tuple(line, fc.constantFrom('\n', '\r\n', '\r')))
      .map((lines) => lines.flat().join(''));
    fc.assert(
      fc.property(text, text, (original, other) => {
        expect(restoreLineEnds(normalizeLineEnds(original), original)).toBe(original);
        const edited = normalizeLineEnds(other);
        expect(normalizeLineEnds(restoreLineEnds(edited, original))).toBe(edited);
      }),
    );
  });

  test('saved in another folder, its rows still name the same files', async () => {
    mkdirSync(at('deeper'), { recursive: true });
    const qrt = await open('sound(1, "sounds/a.wav") // kept\n');
    await qrt.request('saveScript', { path: at('deeper/copy.qrt') });
    expect(readFileSync(at('deeper/copy.qrt'), 'utf8')).toBe(
      'sound(1, "../sounds/a.wav") // kept\n',
    );
  });
});

test('undo takes back a gesture at a time, and redo brings it back', async () => {
  const qrt = await open('//');
  await qrt.edit({ from: 2, insert: 'a' }, 'first');
  await qrt.edit({ from: 3, insert: 'b' }, 'first');
  await qrt.edit({ from: 4, insert: 'c' }, 'second');
  const texts = [];
  for (const step of ['undo', 'undo', 'undo', 'redo', 'redo']) {
    await qrt.request(step);
    texts.push(`${qrt.text()} ${qrt.hub.state.file.isDirty}`);
  }
  expect(texts).toEqual(['//ab true', '// false', '// false', '//ab true', '//abc true']);
});

describe('backups', () => {
  test('the 25th changed character makes one without a pause, and saving removes it', async () => {
    const qrt = await open('//');
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    try {
      await qrt.edit({ from: 2, insert: 'x'.repeat(24) });
      await qrt.request('examples');
      expect(backups()).toEqual([]);
      await qrt.edit({ from: 26, insert: 'y' });
    } finally {
      vi.useRealTimers();
    }
    await expect.poll(backups).toEqual([expect.stringMatching(/\n\/\/x{24}y$/)]);
    await qrt.request('saveScript');
    expect(backups()).toEqual([]);
  });

  test('one in format 1 is offered and recovered', async () => {
    mkdirSync(backupFolder, { recursive: true });
    const label = { format: 1, path: at('piece.qrt'), savedAtMs: 1, pid: 1 };
    writeFileSync(`${backupFolder}/a.bk`, `// QRt backup ${JSON.stringify(label)}\n// newer\n`);
    const qrt = await open('// older\n');
    expect(qrt.hub.state.backups).toMatchObject([{ id: 'a.bk', name: 'piece.qrt' }]);
    await qrt.request('recoverBackup', { id: 'a.bk' });
    expect([qrt.text(), qrt.hub.state.file.isDirty]).toEqual(['// newer\n', true]);
  });
});
