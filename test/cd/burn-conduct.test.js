// Drives that are slow, forgetful, or in another program's hands. No test waits in real time.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { blankDisc, burnImage } from '../../src/cd/burn/burn.ts';
import { describeDrive } from '../../src/cd/devices.ts';
import { openImage } from '../../src/cd/image/open-image.ts';
import { awaitBurntDisc } from '../../src/cd/mac/drutil-burn.ts';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { readMedium } from '../../src/cd/mmc/drive-state.ts';
import { DRIVE_FAULTS, transportError } from '../../src/cd/mmc/pass-through.ts';
import { clock } from '../../src/cd/mmc/patience.ts';
import { senseBytes } from '../../src/cd/mmc/sense.ts';
import { describeBurn } from '../../src/tools/disc/make-disc.ts';
import { filesIn, noiseSectors, spiedDrive } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { serveDrive } from '../support/scsi-server.js';
import { CLI, lacks } from '../support/tools.js';

const { at, folder, qrt } = scratchFolder();
const put = filesIn(at);
const AUDIO = noiseSectors(400, 3);
const [WRITE, READ_CD, START_STOP] = [0x2a, 0xbe, 0x1b];
let [count, nowMs] = [0, 0];

beforeAll(() => {
  put('noise.bin', AUDIO);
  put('plain.cue', 'FILE "noise.bin" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00');
  put(
    'hidden.cue',
    'FILE "noise.bin" BINARY\nTRACK 01 AUDIO\nINDEX 00 00:00:00\nINDEX 01 00:01:00',
  );
});

beforeEach(() => {
  nowMs = 0;
  vi.spyOn(clock, 'nowMs').mockImplementation(() => nowMs);
  vi.spyOn(clock, 'sleep').mockImplementation(async (ms) => {
    nowMs += ms;
  });
});

/** `meddle` may answer a command in the drive's place. */
async function driveThatIs(settings, meddle = () => undefined) {
  const path = at(`disc${++count}.cue`);
  const spy = await spiedDrive(`${path}?${settings}`);
  onTestFinished(() => spy.close());
  const execute = async (command) => meddle(command.cdb) ?? spy.execute(command);
  const drive = new Drive('test', { execute });
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const burn = async (options = {}, source = 'plain.cue') =>
    burnImage(await openImage(at(source)), drive, { onWarning, ...options });
  const hasAudio = () => readFileSync(path.replace(/cue$/, 'bin')).equals(AUDIO);
  return { spy, drive, path, burn, warnings, hasAudio };
}

const refusal = (sense) => ({ data: Buffer.alloc(0), sense: senseBytes(sense) });

describe('a passing condition', () => {
  test.each(['busError=200', 'slowCue=170', 'almostFull', 'attention', 'slowFinish=3000', 'stale'])(
    '"%s" does not stop a burn',
    async (settings) => {
      const { burn, hasAudio } = await driveThatIs(settings);
      expect([(await burn()).isVerified, hasAudio()]).toEqual([true, true]);
    },
  );

  test.each([
    ['slowCue=190', /layout.*stays busy.*nothing was written/, 180 + 20],
    ['slowFinish=9999', /finish writing.*stays busy.*may be spoilt/, 3600],
  ])('"%s" is given up in time', async (settings, message, seconds) => {
    await expect((await driveThatIs(settings)).burn()).rejects.toThrow(message);
    expect(nowMs / 1000).toBeLessThan(seconds + 2);
  });

  test('a cable that damages every write is named', async () => {
    const { burn } = await driveThatIs('', (cdb) => (cdb[0] === WRITE ? refusal(0x40803) : null));
    await expect(burn()).rejects.toThrow('check its cable');
  });

  test('not ready without a cause is waited for only 5 s', async () => {
    await (await driveThatIs('slowFinish=9999&vague')).burn({ verify: false });
    expect(Math.floor(nowMs / 1000)).toBe(5);
  });

  test.each(['slowFinish=9999', 'slowCue=15'])('"%s" can be cancelled', async (settings) => {
    const stop = new AbortController();
    const { burn, spy } = await driveThatIs(settings, () => void (nowMs > 9000 && stop.abort()));
    await expect(burn({ signal: stop.signal })).rejects.toMatchObject({ name: 'AbortError' });
    expect([nowMs < 16_000, spy.drive.isLocked]).toEqual([true, false]);
  });
});

describe('a test write', () => {
  test.each([false, true])('leaves a blank that burns (track-at-once: %s)', async (trackAtOnce) => {
    const { burn, drive, hasAudio } = await driveThatIs('writeOnce');
    await burn({ testWrite: true, trackAtOnce });
    expect((await readMedium(drive)).state).toBe('blank');
    await burn();
    expect(hasAudio()).toBe(true);
  });

  test('that fails leaves a blank too', async () => {
    const { burn, drive } = await driveThatIs('fail=100');
    await expect(burn({ testWrite: true })).rejects.toThrow('nothing was written');
    expect((await readMedium(drive)).state).toBe('blank');
  });

  test('in a slot drive says that the disc must go back in', async () => {
    const { burn, warnings } = await driveThatIs('slot');
    await burn({ testWrite: true });
    expect(warnings).toEqual([expect.stringContaining('reload the disc before you burn it')]);
  });

  test('by another program does not make erasing a pretence', async () => {
    const { burn, path } = await driveThatIs('');
    await burn();
    await blankDisc(new Drive('test', await spiedDrive(`${path}?testMode`)));
    expect(existsSync(path)).toBe(false);
  });
});

describe('a finished burn', () => {
  test('is verified once the user has put the disc back', async () => {
    const askToReload = vi.fn(() => true);
    const { burn } = await driveThatIs('stale&slot&putBack=100');
    expect((await burn({ askToReload })).isVerified).toBe(true);
    expect(askToReload.mock.calls).toEqual([['put the disc back in the drive']]);
  });

  const unplug = () => {
    throw transportError('test', DRIVE_FAULTS.unplugged);
  };
  const onRead = (answer) => (cdb) => (cdb[0] === READ_CD ? answer() : undefined);
  const ignoreLoad = (cdb) => (cdb[0] === START_STOP && cdb[4] === 3 ? { data: AUDIO } : undefined);

  test.each([
    ['cannot take the disc back in', 'stale&slot', {}],
    ['cannot take the disc back in', 'stale', {}, ignoreLoad],
    ['was not put back', 'stale&slot', { askToReload: () => true }],
    ['unplugged', '', {}, onRead(unplug)],
    ['does not know this command', '', {}, onRead(() => refusal(0x52000))],
  ])('is not a failure where it says "%s" (%s)', async (why, settings, options, meddle) => {
    const { burn, hasAudio } = await driveThatIs(settings, meddle);
    const report = await burn(options);
    expect([report.isVerified, hasAudio()]).toEqual([false, true]);
    expect(describeBurn(report, {})).toMatch(new RegExp(`^burned, not verified.*${why}`));
  });

  test.each(['muteHidden', 'muteHidden&offset=-1164', 'edges'])(
    'with hidden audio is checked as far as "%s" allows',
    async (settings) => {
      const report = await (await driveThatIs(settings)).burn({}, 'hidden.cue');
      expect(report.isVerified).toBe(false);
      expect(report.whyNotVerified).toMatch('before track 1; the tracks are right');
    },
  );

  test.each(['muteHidden&mar=200', 'mar=20', 'hole=200'])('is bad with "%s"', async (settings) => {
    const { burn } = await driveThatIs(settings);
    await expect(burn({}, 'hidden.cue')).rejects.toThrow('the disc is bad');
  });

  test('that macOS has ejected is asked for, after a minute', async () => {
    const ejected = { status: async () => ({}), waitUntilReady: async () => undefined };
    await expect(awaitBurntDisc(ejected, {})).rejects.toThrow('cannot take the disc back in');
    expect(Math.floor(nowMs / 1000)).toBe(60);
    await expect(awaitBurntDisc(ejected, { askToReload: () => true })).resolves.toBeUndefined();
  });

  test('survives a tray that will not open', async () => {
    const jam = (cdb) => (cdb[0] === START_STOP ? refusal(0x55302) : undefined);
    const { burn, warnings } = await driveThatIs('', jam);
    expect((await burn({ eject: true })).isVerified).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('cannot eject')]);
  });

  test('gives the sum of both offsets, and says so', async () => {
    const report = await (await driveThatIs('writeOffset=30&offset=637')).burn();
    expect(describeBurn(report, {})).toMatch(/667 frames late.*write and read offsets together/);
  });
});

describe('the command line', () => {
  const burn = (name, more = '') => [
    ...['cd', 'burn', 'plain.cue', '-y', '--device'],
    `virtual:${name}.cue?stale&slot${more}`,
  ];

  test('does not wait for a disc without a terminal', () => {
    expect(qrt(burn('alone'))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^burned, not verified/m),
    });
  });

  test.skipIf(process.platform !== 'linux' || lacks('script'))('asks on a terminal', async () => {
    const { execFileSync } = await import('node:child_process');
    const words = [process.execPath, CLI, ...burn('asked', '&putBack=0')];
    const command = words.map((word) => `'${word}'`).join(' ');
    expect(String(execFileSync('script', ['-qec', command, '/dev/null'], { cwd: folder }))).toMatch(
      /put the disc back in the drive[\s\S]*burned and verified/,
    );
  });
});

describe('a drive that another program has', () => {
  test('is tried for 2 s, and then listed as busy', async () => {
    expect(await describeDrive(`virtual:${at('taken.cue')}?inUse`)).toMatchObject({ isBusy: true });
    expect(Math.floor(nowMs / 1000)).toBe(2);
  });

  test.skipIf(process.platform !== 'linux')('is sent nothing through SG_IO', async () => {
    const spy = await spiedDrive(at('plain.cue'));
    const server = await serveDrive(spy, folder);
    onTestFinished(() => Promise.all([server.close(), spy.close()]));
    const cd = async (verb) =>
      (await server.run(process.execPath, CLI, 'cd', verb, '--device', server.device)).output;
    writeFileSync(`${server.device}.claimed`, '');
    expect(await Promise.all(['drives', 'info', 'eject'].map(cd))).toEqual([
      expect.stringContaining('busy with another program'),
      expect.stringContaining('another program is using it'),
      expect.stringContaining('another program is using it'),
    ]);
    expect([...spy.accepted, ...spy.refused]).toEqual([]);
    rmSync(`${server.device}.claimed`);
    expect(await cd('drives')).toContain('Virtual CD-RW');
  });
});
