// A full disk, a read-only folder and a kill, in the middle of everything that writes.
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { noise, writeWav } from '../support/audio.js';
import { ALBUM_AUDIO, ALBUM_SCRIPT, cdWav } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { startShell } from '../support/shell.js';
import { sharedLibrary } from '../support/tools.js';

const { at, qrt } = scratchFolder();
const CAUSES = { full: /the disk is full|No space left/, 'read-only': /permission denied/ };
let count = 0;

beforeAll(() => {
  writeFileSync(at('album.wav'), cdWav(ALBUM_AUDIO));
  writeFileSync(at('album.qrt'), ALBUM_SCRIPT);
  expect(qrt(['cd', 'image', 'album.qrt', '-o', 'album.cue']).status).toBe(0);
});

function faultyFolder(fault, bytes) {
  const [folder, TMPDIR] = [at(`out${++count}`), at(`tmp${count}`)];
  for (const path of [folder, TMPDIR]) mkdirSync(path);
  const env = {
    TMPDIR,
    LD_PRELOAD: sharedLibrary('test/support/disk-fault.cc'),
    UV_USE_IO_URING: '0',
    DISK_FAULT: fault,
    DISK_FAULT_FOLDER: folder,
    DISK_FAULT_BYTES: String(bytes),
  };
  return { folder, env };
}

// Each file outgrows the room that is left beside its 240,000 bytes of bare frames.
test.each(['flac', 'mp3', 'ogg', 'opus'])('a disk that fills while encoding %s', (type) => {
  writeWav(at('noise.wav'), [noise(40_000, 1, 0.5), noise(40_000, 2, 0.5)], { rate: 48_000 });
  const { folder, env } = faultyFolder('full', 248_000);
  const path = join(folder, `a.${type}`);
  const { status, stderr } = qrt(['convert', 'noise.wav', path, '--bits', '24'], { env });
  expect([status, readdirSync(folder)]).toEqual([1, []]);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringContaining(`cannot write ${path}: the disk is full`),
  ]);
});

describe.each(['full', 'read-only', 'kill'])('%s', (fault) => {
  test.each([
    ['render', ['mix.wav'], (out) => ['render', 'album.qrt', '-o', join(out, 'mix.wav')]],
    ['convert', ['new.aiff'], (out) => ['convert', 'album.wav', join(out, 'new.aiff')]],
    ['image', ['a.bin', 'a.cue'], (out) => ['cd', 'image', 'album.qrt', '-o', join(out, 'a.cue')]],
    ['rip', ['track02.wav'], (out) => ['cd', 'rip', '2', '--device', 'album.cue', '-o', out]],
    ['burn', [], (out) => ['cd', 'burn', 'album.qrt', '--device', `virtual:${join(out, 'a.cue')}`]],
  ])('during %s', (_, oldNames, commandFor) => {
    const { folder, env } = faultyFolder(fault, 500_000);
    for (const name of oldNames) writeFileSync(join(folder, name), 'old');
    const { status, signal, stderr } = qrt(commandFor(folder), { env });
    if (fault === 'kill') {
      expect(signal).toBe('SIGKILL');
    } else {
      expect([status, stderr]).toEqual([1, expect.stringMatching(CAUSES[fault])]);
      expect(stderr).toContain(folder);
      expect(stderr).not.toMatch(/^\s+at /m);
    }
    for (const name of oldNames) expect(readFileSync(join(folder, name), 'utf8')).toBe('old');
    const leftovers = () =>
      [folder, env.TMPDIR].flatMap((each) =>
        readdirSync(each)
          .filter((name) => name.endsWith('.part'))
          .map((name) => join(each, name)),
      );
    if (fault !== 'kill') expect([readdirSync(folder), leftovers()]).toEqual([oldNames, []]);

    // The next try works, and clears up after a kill.
    expect(qrt(commandFor(folder), { env: { TMPDIR: env.TMPDIR } }).status).toBe(0);
    expect(leftovers()).toEqual([]);
  });

  test('during a save', async () => {
    const { folder, env } = faultyFolder(fault, 0);
    const [path, home] = [join(folder, 'piece.qrt'), at(`home${count}`)];
    writeFileSync(path, '// old');
    const shell = await startShell([path, '--browser', '--no-open'], {
      env: { ...env, QRT_HOME: home },
    });
    onTestFinished(() => shell.stop());
    const socket = new WebSocket(`${shell.url}socket`, { origin: new URL(shell.url).origin });
    await once(socket, 'open');
    const request = (name, params = {}) =>
      new Promise((resolve) => {
        const id = ++count;
        socket.on(
          'message',
          (data) => JSON.parse(data).id === id && resolve(JSON.parse(data).reply),
        );
        socket.send(JSON.stringify({ id, name, params }));
      });

    const { version } = (await request('hello')).result.document;
    const typed = ' and a good deal that is new';
    await request('edit', { clientId: 'test', version, edits: [{ changes: [6, [0, typed]] }] });
    const backups = join(home, 'state/backups');
    const backup = () =>
      readFileSync(
        join(
          backups,
          readdirSync(backups).find((name) => name.endsWith('.bk')),
        ),
        'utf8',
      );
    await vi.waitFor(backup, { timeout: 20_000 });
    const outcome = await Promise.race([request('saveScript'), shell.exited]);

    expect(readFileSync(path, 'utf8')).toBe('// old');
    expect(backup()).toContain(typed);
    if (fault === 'kill') return expect(outcome).toEqual([null, 'SIGKILL']);
    expect(outcome.error).toMatch(CAUSES[fault]);
    expect((await request('hello')).result.state.file.isDirty).toBe(true);
    expect(await request('saveScript', { path: `${folder}.qrt` })).toEqual({ result: 'saved' });
    expect(existsSync(`${folder}.qrt`)).toBe(true);
  });
});
