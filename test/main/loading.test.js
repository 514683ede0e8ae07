// Which lines sound, and which are written.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
writeWav(at('a.wav'), [signal(44_100, () => 0.25)]);

async function open(text, autoUpdate = true) {
  writeFileSync(at('piece.qrt'), text);
  const qrt = await startWorkstation(at('piece.qrt'));
  await qrt.request('changeSettings', { autoUpdate });
  const spanOf = (part) => ({
    from: qrt.text().indexOf(part),
    to: qrt.text().indexOf(part) + part.length,
  });
  return {
    ...qrt,
    retype: (old, insert) => qrt.edit({ ...spanOf(old), insert }),
    withSelected: (name, part) => qrt.request(name, { selection: spanOf(part) }),
    starts: async () => (await qrt.sounding()).score.notes.map(({ atSeconds }) => atSeconds),
  };
}

const THREE =
  'sound(1, "a.wav")\nplaynote(snd=1, at=1)\nplaynote(snd=1, at=3)\nplaynote(snd=1, at=5)\n';

describe('a selection', () => {
  test('under Reload Playnotes alters its own lines, and leaves the rest as they were loaded', async () => {
    const qrt = await open(THREE, false);
    await qrt.retype('at=1', 'at=10');
    await qrt.retype('at=3', 'at=30');
    await qrt.retype(
      'playnote(snd=1, at=10',
      'sound(2, "a.wav")\nplaynote(snd=2, at=7)\nplaynote(snd=1, at=10',
    );
    await qrt.retype('playnote(snd=1, at=5)', 'playnote(snd=1, at=5) oops');
    await qrt.withSelected('reloadPlaynotes', 'at=30');
    expect(await qrt.starts()).toEqual([1, 30, 5]);
    await expect(qrt.withSelected('reloadPlaynotes', 'oops')).rejects.toThrow('piece.qrt:6:');
    await qrt.retype(' oops', '');
    await qrt.withSelected('reloadPlaynotes', 'at=7)\nplaynote');
    expect(await qrt.starts()).toEqual([7, 10, 30, 5]);
    expect(qrt.hub.state.driver).toBe('current');
  });

  test('a new line joins, and one made a comment leaves', async () => {
    const qrt = await open(THREE, false);
    await qrt.edit({ from: THREE.length, insert: 'playnote(snd=1, at=9)\n' });
    await qrt.retype('playnote(snd=1, at=1)', '// playnote(snd=1, at=1)');
    await qrt.withSelected('reloadPlaynotes', 'at=9');
    expect(await qrt.starts()).toEqual([1, 3, 5, 9]);
    await qrt.withSelected('reloadPlaynotes', '//');
    expect(await qrt.starts()).toEqual([3, 5, 9]);
  });

  test('under Load Everything plays only its lines, which others can then join', async () => {
    const qrt = await open(THREE);
    await qrt.withSelected('loadEverything', 'at=5');
    expect(await qrt.starts()).toEqual([5]);
    await qrt.withSelected('reloadPlaynotes', 'at=1');
    await qrt.retype('at=5', 'at=6');
    await expect.poll(qrt.starts).toEqual([1, 6]);
    await qrt.request('reloadPlaynotes');
    expect(await qrt.starts()).toEqual([1, 3, 6]);
  });
});

test('a missing file is left out of what plays, and stops what writes', async () => {
  const qrt = await open(
    `${THREE}sound(2, "gone.wav")\nplaynote(snd=2, at=10, dur=2)\nplaynote(snd=1, at=last)\nplaynote(snd=2, at=20)\nplaynote(snd=1, at=last)`,
  );
  expect(await qrt.starts()).toEqual([1, 3, 5, 12]);
  expect(qrt.log()).toMatch('gone.wav cannot be read; 3 notes are left out');
  for (const [name, params] of [
    ['writeMix', { path: at('out.wav') }],
    ['writeStems', { folder: at('out'), format: 'wav' }],
    ['saveDiscImage', { path: at('out.cue'), text: true }],
  ]) {
    await expect(qrt.request(name, params)).rejects.toThrow('cannot read gone.wav');
  }
  expect(['out.wav', 'out', 'out.cue'].filter((name) => existsSync(at(name)))).toEqual([]);
  writeWav(at('gone.wav'), [signal(88_200, () => 0.25)]);
  await expect.poll(qrt.starts, { timeout: 10_000 }).toEqual([1, 3, 5, 10, 12, 20, 22]);
  rmSync(at('gone.wav'));
});

test('a mute that is set while notes wait to be loaded is named when the mix is written', async () => {
  const qrt = await open(THREE, false);
  await qrt.edit({ from: 0, insert: 'track(1, mute)\n' });
  await qrt.request('writeMix', { path: at('muted.wav') });
  expect(qrt.log()).toMatch('track 1 is muted');
});
