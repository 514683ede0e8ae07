// Windows will not rename a file, or rename over one, while another program has it open.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { writeDurably, writeOutputFiles } from '../../src/system/output-file.ts';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const held = vi.hoisted(() => ({ isHeld: () => false }));
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const refusal = Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
  const rename = (from, to) =>
    held.isHeld(from, to) ? Promise.reject(refusal) : real.rename(from, to);
  return { ...real, rename };
});
vi.mock('node:timers/promises', () => ({
  setTimeout: async (ms) => vi.setSystemTime(Date.now() + ms),
}));

const { at } = scratchFolder();
const contents = () =>
  Object.fromEntries(
    readdirSync(at('out')).map((name) => [name, readFileSync(at('out', name), 'utf8')]),
  );

beforeEach(() => {
  rmSync(at('out'), { recursive: true, force: true });
  mkdirSync(at('out'));
  writeFileSync(at('out/a.qrt'), '// old');
});

test('a hold of two seconds is waited out', async () => {
  const until = Date.now() + 2000;
  held.isHeld = () => Date.now() < until;
  await writeDurably(at('out/a.qrt'), 'new');
  expect(contents()).toEqual({ 'a.qrt': 'new' });
});

test.each([
  ['the old file', (_from, to) => to.endsWith('a.qrt')],
  ['the new file', (from) => from.includes('.a.qrt.')],
])(
  'where %s stays held, a script is kept under another name, and is still unsaved',
  async (_, isHeld) => {
    const qrt = await startWorkstation(at('out/a.qrt'));
    await qrt.edit({ from: 3, to: 6, insert: 'new' });
    held.isHeld = isHeld;
    await expect(qrt.request('saveScript')).rejects.toThrow(`is kept as ${at('out/a 2.qrt')}`);
    expect([contents(), qrt.hub.state.file.isDirty]).toEqual([
      { 'a.qrt': '// old', 'a 2.qrt': '// new' },
      true,
    ]);
  },
);

test('files that belong together are kept aside together', async () => {
  held.isHeld = (_from, to) => to.endsWith('a.qrt');
  const fill = async (path) => writeFileSync(path, 'new');
  await expect(writeOutputFiles([at('out/a.bin'), at('out/a.qrt')], [fill, fill])).rejects.toThrow(
    /a 2.qrt, with .*a 2.bin/,
  );
  expect(contents()).toEqual({ 'a.qrt': '// old', 'a 2.qrt': 'new', 'a 2.bin': 'new' });
});
