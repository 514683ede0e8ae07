// Programs written against a release keep working, and what it stored opens whole. The files in
// release-1 were saved by commit f01ec7a, and those in release-2 by 62cceca. They are never changed.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import wavefile from 'wavefile';
import { loadMix, renderSamples, summarize } from '../../src/index.ts';
import { scratchFolder } from '../support/scratch.js';
import { ROOT } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';
import { promised, surfaceOf } from './surface.js';

const { at, folder } = scratchFolder();
cpSync(join(ROOT, 'test/promises/release-1'), folder, { recursive: true });
const json = (name) => JSON.parse(readFileSync(at(name), 'utf8'));

test('every export, command, flag and JSON field that was released is still there', async () => {
  const present = new Set(await surfaceOf(ROOT));
  expect(promised().length).toBeGreaterThan(400);
  expect(promised().filter((entry) => !present.has(entry))).toEqual([]);
});

test.each(Object.entries(json('notes.json')))(
  '%s has the same notes, and saves back byte for byte',
  async (name, notes) => {
    const summary = summarize(await loadMix(at(name)));
    expect(summary.errors).toEqual([]);
    expect(
      summary.notes.map(({ line, snd, track, startFrame, frameCount, fate }) =>
        [line, snd, track, startFrame, frameCount, fate].join(' '),
      ),
    ).toEqual(notes);
    const qrt = await startWorkstation(at(name));
    await qrt.request('saveScript', { path: at(`again-${name}`) });
    expect(readFileSync(at(`again-${name}`))).toEqual(readFileSync(at(name)));
  },
);

test.each([
  ['release-1', 4.5],
  ['release-2', undefined],
])('a script of %s sounds as it did', async (release, to) => {
  const stem = join(ROOT, 'test/promises', release, 'every-word');
  const before = new wavefile.WaveFile(readFileSync(`${stem}.wav`)).getSamples(true);
  const { samples } = await renderSamples(await loadMix(`${stem}.qrt`), { to });
  expect(samples.length).toBe(before.length);
  const worst = samples.reduce(
    (most, value, index) => Math.max(most, Math.abs(value * 32768 - before[index])),
    0,
  );
  expect(worst).toBeLessThan(0.6);
});

test('every setting is read, and kept when another changes', async () => {
  mkdirSync(at('home/config'), { recursive: true });
  cpSync(at('settings.json'), at('home/config/settings.json'));
  const qrt = await startWorkstation();
  expect(qrt.hub.state.settings).toMatchObject(json('settings.json'));
  await qrt.request('changeSettings', { lookAhead: 2 });
  await qrt.close();
  expect(json('home/config/settings.json')).toEqual({ ...json('settings.json'), lookAhead: 2 });
});

test('a backup is offered, and recovered whole', async () => {
  mkdirSync(at('home/state/backups'), { recursive: true });
  const saved = readFileSync(at('every-word.qrt.bk'), 'utf8')
    .replace(/"path":"[^"]*"/, `"path":${JSON.stringify(at('every-word.qrt'))}`)
    .replace(/"pid":\d+/, `"pid":${process.pid}`);
  writeFileSync(at('home/state/backups/old.bk'), saved);
  const qrt = await startWorkstation();
  await qrt.request('recoverBackup', { id: 'old.bk' });
  const unsaved = 'playnote(snd=1, track=2, at=9) // a night’s work, unsaved\n';
  expect(qrt.text()).toBe(readFileSync(at('every-word.qrt'), 'utf8') + unsaved);
  expect(qrt.hub.state.file).toMatchObject({ path: at('every-word.qrt'), isDirty: true });
});
