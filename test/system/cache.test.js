import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import {
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  onTestFinished,
  test,
  vi,
} from 'vitest';
import { renderSamples } from '../../src/index.ts';
import { ByteSource } from '../../src/soundfile/base/byte-source.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { isOutOfMemory } from '../../src/system/errors.ts';
import { cachedFile } from '../../src/system/file-cache.ts';
import { removeLeftovers, temporaryName } from '../../src/system/leftovers.ts';
import { readWav, signal, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { sharedLibrary } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
const CACHE = at('home/cache/decoded');
const BLOCK_FRAMES = 2 ** 17;
const LONG_FRAMES = 6 * BLOCK_FRAMES;
const isLinux = process.platform === 'linux';
const playing = (path) => `sound(1, "${path}")\nplaynote(snd=1)\n`;

function expectSteady(samples, frameCount, value) {
  expect([samples.length, worstError(samples, () => value)]).toEqual([frameCount, 0]);
}

beforeAll(() => {
  for (const [name, frameCount, value] of [
    ['old', LONG_FRAMES, 0.25],
    ['new', 1000, -0.5],
  ]) {
    writeWav(at(`${name}.wav`), [signal(frameCount, () => value)], { bits: '16' });
    expect(qrt(['convert', `${name}.wav`, `${name}.flac`]).status).toBe(0);
  }
  writeFileSync(at('inner.qrt'), playing('new.wav'));
  writeFileSync(at('coded.qrt'), playing('old.flac'));
  writeFileSync(at('nested.qrt'), playing('inner.qrt'));
});
beforeEach(() => rmSync(at('home'), { recursive: true, force: true }));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe('a file that is saved', () => {
  const byRename = (from, to) => {
    copyFileSync(from, at('saving'));
    renameSync(at('saving'), to);
  };
  function afterNextRead(act) {
    const { read } = ByteSource.prototype;
    vi.spyOn(ByteSource.prototype, 'read').mockImplementationOnce(function (...args) {
      const bytes = read.apply(this, args);
      act();
      return bytes;
    });
  }

  test.each([
    ['flac', 'by renaming', byRename],
    ['flac', 'in place', copyFileSync],
    ['wav', 'by renaming', byRename],
  ])(
    'as %s, %s, while it is being opened is heard as saved, then and later',
    async (kind, _, save) => {
      copyFileSync(at(`old.${kind}`), at('take'));
      afterNextRead(() => save(at(`new.${kind}`), at('take')));
      for (const _ of ['then', 'later'])
        expectSteady((await render(playing('take')))[0], 1000, -0.5);
    },
  );

  test('after it is opened is refused, and nothing is kept of it', async () => {
    copyFileSync(at('old.flac'), at('take'));
    const mix = await mixOf(playing('take'));
    byRename(at('new.flac'), at('take'));
    await expect(renderSamples(mix)).rejects.toThrow('take: it has changed since it was loaded');
    expect(readdirSync(CACHE)).toEqual([]);
  });

  test('while an entry is made from it leaves no entry', async () => {
    writeFileSync(at('packed'), 'one');
    const fill = async () => writeFileSync(at('packed'), 'another');
    await expect(cachedFile(at('packed'), { name: 'test', fill })).rejects.toThrow('has changed');
    expect(readdirSync(CACHE)).toEqual([]);
  });
});

describe.runIf(isLinux)('a disk', () => {
  const renderWith = (script, DISK_FAULT, bytes) =>
    qrt(['render', script, '-o', 'out.wav', '--bits', '32f'], {
      env: {
        LD_PRELOAD: sharedLibrary('test/support/disk-fault.cc'),
        UV_USE_IO_URING: '0',
        DISK_FAULT,
        DISK_FAULT_FOLDER: at('home'),
        DISK_FAULT_BYTES: String(bytes),
      },
    });
  const partFiles = () =>
    readdirSync(at('home'), { recursive: true }).filter((name) => name.endsWith('.part'));

  describe.each([
    ['coded.qrt', LONG_FRAMES, 0.25],
    ['nested.qrt', 1000, -0.5],
  ])('under %s', (script, frameCount, value) => {
    test('that is full gets room from the oldest entries', () => {
      mkdirSync(CACHE, { recursive: true });
      for (const [age, name] of ['newer', 'older'].entries()) {
        writeFileSync(`${CACHE}/${name}`, Buffer.alloc(2 ** 21));
        utimesSync(`${CACHE}/${name}`, 2 - age, 2 - age);
      }
      expect(renderWith(script, 'small', 2 ** 22).status).toBe(0);
      expectSteady(readWav(at('out.wav')).channels[0], frameCount, value);
      expect(existsSync(`${CACHE}/older`)).toBe(false);
    });

    test('that is full of other things is named as the cause', () => {
      const { status, stderr } = renderWith(script, 'small', 100);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/disk is full|No space left/)]);
    });

    test('is cleared of what a kill left by the next run, whatever that does', () => {
      expect(renderWith(script, 'kill', 100).signal).toBe('SIGKILL');
      expect(partFiles()).not.toEqual([]);
      expect(qrt(['info', 'new.wav']).status).toBe(0);
      expect(partFiles()).toEqual([]);
    });
  });

  test('gets back the room of a dropped block, which no mixer holds open', async () => {
    const mix = await mixOf(`${playing('old.flac')}playnote(snd=1, at=60)`);
    await renderSamples(mix);
    const held = readdirSync('/proc/self/fd').flatMap((name) => {
      const link = `/proc/self/fd/${name}`;
      return existsSync(link) ? readlinkSync(link) : [];
    });
    expect(held.filter((path) => path.startsWith(CACHE))).toEqual([]);
  });
});

test('what a live process or another machine is writing is not a leftover', async () => {
  const { pid: deadPid } = spawnSync(process.execPath, ['-v']);
  const ownedBy = (pid) => temporaryName('x.').replace(String(process.pid), pid);
  const kept = [ownedBy(process.ppid), `x.${deadPid}-elsewhere.part`];
  mkdirSync(at('parts'));
  for (const name of [...kept, ownedBy(deadPid)]) writeFileSync(at('parts', name), '');
  await removeLeftovers(at('parts'), 'x.');
  expect(readdirSync(at('parts')).sort()).toEqual(kept.sort());
});

test.runIf(isLinux)('what an unreaped process wrote is a leftover', async () => {
  // The shell becomes `sleep`, which never reaps its child.
  const parent = spawn('sh', ['-c', 'sleep 0.2 & echo $!; exec sleep 60']);
  onTestFinished(() => parent.kill());
  const pid = Number(await once(parent.stdout, 'data'));
  const state = () => String(spawnSync('ps', ['-o', 'stat=', '-p', pid]).stdout);
  await vi.waitFor(() => expect(state()).toMatch(/^Z/), 10_000);
  mkdirSync(at('unreaped'));
  writeFileSync(at('unreaped', temporaryName('x.').replace(String(process.pid), pid)), '');
  await removeLeftovers(at('unreaped'));
  expect(readdirSync(at('unreaped'))).toEqual([]);
});

test.each(['4GB', '-1', 'Infinity'])('QRT_CACHE_MB=%s is an error', async (setting) => {
  const message = `QRT_CACHE_MB must be a number of megabytes, such as 4096, not "${setting}"`;
  vi.stubEnv('QRT_CACHE_MB', setting);
  expect(qrt(['info', 'new.wav'])).toMatchObject({ status: 2, stderr: `qrt: ${message}\n` });
  await expect(openSoundfile(at('new.flac'))).rejects.toThrow(message);
});

test('a want of memory is called that, and not damage', async () => {
  const failure = await (async () => new ArrayBuffer(2 ** 52))().catch((error) => error);
  expect([failure, new RangeError('offset is out of bounds')].map(isOutOfMemory)).toEqual([
    true,
    false,
  ]);
  vi.spyOn(ByteSource.prototype, 'read').mockImplementation(() => {
    throw failure;
  });
  await expect(openSoundfile(at('new.flac'), { name: 'new.flac' })).rejects.toThrow(
    'cannot read new.flac: there is not enough memory',
  );
});
