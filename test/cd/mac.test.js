// The built command and library, told that they are on macOS, against stand-ins for its drives.
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseStatus } from '../../src/cd/mac/drutil.ts';
import { discInfo, writeDiscImage } from '../../src/index.ts';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  audioOfWav,
  cdWav,
  filesIn,
  placesOf,
  sectorsOf,
  spiedDrive,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { serveDrive } from '../support/scsi-server.js';
import { CLI, sharedLibrary } from '../support/tools.js';

const { at, folder } = scratchFolder();
const put = filesIn(at);

beforeAll(async () => {
  put('album.wav', cdWav(ALBUM_AUDIO));
  await writeDiscImage(put('album.qrt', Buffer.from(ALBUM_SCRIPT)), at('master.cue'));
  writeFileSync(
    at('darwin.cjs'),
    "Object.defineProperty(process, 'platform', { value: 'darwin' });",
  );
  const script = `#!/bin/sh\nexec "${process.execPath}" "${resolve('test/cd/mac/drutil.cjs')}" "$@"\n`;
  writeFileSync(at('drutil'), script, { mode: 0o755 });
});

async function mac({ hasAlbum = false, fault = '', settings = '' } = {}) {
  const tray = mkdtempSync(at('tray-'));
  const cue = join(tray, 'disc.cue');
  if (hasAlbum) await writeDiscImage(at('master.cue'), cue);
  const discs = new Map();
  const execute = async (command) => {
    const stamp = statSync(cue, { throwIfNoEntry: false })?.mtimeMs;
    if (!discs.has(stamp)) discs.set(stamp, await spiedDrive(`${cue}?${settings}`));
    return discs.get(stamp).execute(command);
  };
  const server = await serveDrive({ execute }, folder);
  onTestFinished(() => Promise.all([server, ...discs.values()].map((each) => each.close())));
  symlinkSync(server.device, join(tray, 'rdisk4'));
  const shims = ['test/cd/mac/media-shim.cc', 'test/support/sg-shim.cc'].map((path) =>
    sharedLibrary(path),
  );
  const variables = [
    `LD_PRELOAD=${process.env.LD_PRELOAD ?? ''} ${shims.join(' ')}`,
    `PATH=${folder}:${process.env.PATH}`,
    `DRUTIL_FOLDER=${tray}`,
    `DRUTIL_FAULT=${fault}`,
  ];
  const node = (...words) =>
    server.run('env', variables, process.execPath, '-r', at('darwin.cjs'), words);
  return {
    tray,
    node,
    cd: (...words) => node(CLI, 'cd', ...words),
    sent: (opcode) => [...discs.values()].flatMap((disc) => disc.sent(opcode)),
    calls: (verb) =>
      readFileSync(join(tray, 'calls'), 'utf8')
        .split('\n')
        .filter((line) => line.includes(verb)),
  };
}

test.each([
  [' No Media Inserted', undefined],
  [
    '  Type: DVD+R   Name: /dev/disk4\n  Writability: appendable',
    { kind: 'not a CD', state: 'unfinished' },
  ],
  ['  Type: CD-ROM   Name: /dev/disk4\n  Writability: \n', { kind: 'CD-ROM', state: 'complete' }],
])('the status %j is understood', (report, medium) => {
  expect(parseStatus(report).medium).toEqual(medium);
});

describe.runIf(process.platform === 'linux')('on macOS', { timeout: 120_000 }, () => {
  test('a drive is listed with its blank, and then empty', async () => {
    const { cd } = await mac();
    expect(JSON.parse((await cd('drives', '--json')).output)).toMatchObject([
      {
        device: 'drive1',
        capabilities: { model: 'HL-DT-ST DVDRW GX50N', discAtOnce: true, maxWriteSpeed: 10 },
        medium: { kind: 'CD-RW', state: 'blank', capacitySectors: 359844 },
      },
    ]);
    expect((await cd('eject', '--device', '1')).status).toBe(0);
    expect((await cd('info')).output).toContain('there is no disc in the drive');
    expect((await cd('info', '--device', 'drive2')).output).toContain('there is no such drive');
  });

  test('a disc is read whole, by the name of its node', async () => {
    const { cd, tray } = await mac({ hasAlbum: true });
    const info = JSON.parse((await cd('info', '--json', '--device', join(tray, 'rdisk4'))).output);
    expect(placesOf(info)).toEqual(ALBUM_PLACES);
    expect(info).toEqual(
      JSON.parse(JSON.stringify(await discInfo({ device: `virtual:${at('master.cue')}` }))),
    );
  });

  test.each(['jitter=8', 'noC2'])('a rip from a drive with %s is exact', async (settings) => {
    const { cd, tray, sent } = await mac({ hasAlbum: true, settings });
    const { status, output } = await cd('rip', '2', '--speed', '4', '-o', join(tray, 'rip'));
    expect(status, output).toBe(0);
    expect(sent(0xbb)[0].cdb.readUInt16BE(2)).toBe(4 * 177);
    const name = readdirSync(join(tray, 'rip')).find((each) => each.endsWith('.wav'));
    const audio = audioOfWav(readFileSync(join(tray, 'rip', name)));
    // Jitter leaves a rip whole, but may shift it by a few frames.
    const slack = settings === 'noC2' ? 0 : 8 * 4;
    const expected = sectorsOf(ALBUM_AUDIO, 600, 1050);
    expect(audio.length).toBe(expected.length);
    expect(audio.includes(expected.subarray(slack, expected.length - slack))).toBe(true);
  });

  test('a scan finds damage by C2 pointers, and holes', async () => {
    const { cd } = await mac({ hasAlbum: true, settings: 'gouge=700&hole=1200' });
    const { output } = await cd('scan', '--json');
    expect(JSON.parse(output.slice(0, output.lastIndexOf('}') + 1))).toMatchObject({
      hasC2Pointers: true,
      tracks: [{ damagedLbas: [] }, { damagedLbas: [700] }, { unreadableLbas: [1200] }],
    });
  });

  test('a used CD-RW is burned only with --erase, verified, and blanked', async () => {
    const { cd, calls, tray } = await mac({ hasAlbum: true });
    expect((await cd('burn', 'master.cue', '-y')).output).toContain('the disc is not blank');
    const { output } = await cd('burn', 'master.cue', '-y', '--erase', '--speed', '4');
    expect(output).toContain('burned and verified 3 tracks');
    expect(output).not.toContain('but not the');
    expect(calls('burn')).toEqual([
      '-drive 1 burn -notest -noappendable -noverify -mount -erase -speed 4 disc.cue',
    ]);
    expect(readFileSync(join(tray, 'disc.bin')).equals(ALBUM_AUDIO)).toBe(true);
    expect((await cd('blank', '-y')).status).toBe(0);
    expect(calls(' erase')).toEqual(['-drive 1 erase quick']);
  });

  test.each([
    ['bare', 0, 'the audio is right, but not the CD-TEXT and ISRCs\n'],
    ['mar', 1, 'the disc is bad: track 2 reads back wrongly'],
    [
      'failure',
      1,
      'drutil says "Burn failed: The device failed to calibrate."; nothing was written',
    ],
  ])('a burn that ends "%s" says so', async (fault, status, words) => {
    const { cd } = await mac({ fault });
    expect(await cd('burn', 'master.cue', '-y')).toEqual({
      status,
      output: expect.stringContaining(words),
    });
  });

  test('what cannot be done is refused before drutil burns', async () => {
    const { cd, calls } = await mac({ fault: 'noTest' });
    const { output } = await cd('burn', 'master.cue', '--track-at-once', '--test-write');
    expect(output).toMatch(/cannot burn track-at-once[\s\S]*cannot do a test write/);
    expect(calls('burn')).toEqual([]);
  });

  test('the limits come before the question, and a burn shows progress and can be cancelled', async () => {
    const { node, tray } = await mac({ fault: 'endless' });
    const program = `const { burnDisc } = await import(${JSON.stringify(resolve('dist/node/index.js'))});
      const stop = new AbortController();
      await burnDisc('master.cue', {
        signal: stop.signal,
        onWarning: console.log,
        confirm: async () => !console.log('asked'),
        onProgress: (share) => share > 0.3 && stop.abort(),
      }).catch(({ name }) => console.log(name));`;
    const { output } = await node('--input-type=module', '-e', program);
    expect(output).toMatch(
      /may leave out the CD-TEXT, ISRCs, catalogue number, pregaps, indices and track flags.*\nasked\nAbortError/,
    );
    expect(existsSync(join(tray, 'interrupted'))).toBe(true);
  });
});
