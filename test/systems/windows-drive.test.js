// Wine turns SCSI pass-through into SG_IO, which the shim carries to a virtual drive.
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  ALBUM_AUDIO,
  ALBUM_SCRIPT,
  audioOfWav,
  cdWav,
  SECTOR,
  sectorsOf,
  spiedDrive,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { serveDrive } from '../support/scsi-server.js';
import { CLI } from '../support/tools.js';
import { LACKS_WINE, windowsIn } from './wine.js';

const { at, folder, qrt } = scratchFolder();
writeFileSync(at('album.wav'), cdWav(ALBUM_AUDIO));
writeFileSync(at('album.qrt'), ALBUM_SCRIPT);

let server;
let loaded;
const windows = windowsIn(folder, async () => {
  expect(qrt(['cd', 'image', 'album.qrt', '-o', 'pressed.cue']).status).toBe(0);
  server = await serveDrive({ execute: (command) => loaded.execute(command) }, folder);
  const { LD_PRELOAD, SG_SHIM_DEVICE, SG_SHIM_SOCKET } = server.env;
  return { env: { LD_PRELOAD, SG_SHIM_DEVICE, SG_SHIM_SOCKET }, cdDevice: server.device };
});
afterAll(() => server?.close());

async function insert(name) {
  const spy = await spiedDrive(at(name));
  onTestFinished(() => spy.close());
  loaded = spy;
  return spy;
}

describe.skipIf(LACKS_WINE)('on Windows', () => {
  test('drives are listed by letter', async () => {
    await insert('pressed.cue');
    const listing = await windows.succeed('cd', 'drives');
    expect(listing.match(/^[A-Z]:/gm)).toEqual(['D:']);
    expect(listing).not.toContain('cannot');
  });

  test('a burn sends the same cue sheet, CD-TEXT and audio as on Linux', async () => {
    const here = await insert('here.cue');
    const burn = ['cd', 'burn', 'album.qrt', '--device'];
    expect((await server.run(process.execPath, CLI, burn, server.device)).status).toBe(0);
    const there = await insert('there.cue');
    const { status, stdout, stderr } = await windows.qrt(...burn, 'D:');
    expect(stdout + stderr).toContain('burned and verified 3 tracks');
    expect(status).toBe(0);

    expect(there.sent(0x5d)).toHaveLength(1);
    expect(there.sent(0x5d)).toEqual(here.sent(0x5d));
    expect(there.written(() => true).equals(here.written(() => true))).toBe(true);
    const audio = Buffer.concat([Buffer.alloc(150 * SECTOR), ALBUM_AUDIO]);
    expect(there.written((lba) => lba >= -150).equals(audio)).toBe(true);
  });

  test('a second burn is refused while the first has the drive', async () => {
    const spy = await insert('contested.cue');
    const burn = ['cd', 'burn', 'album.qrt', '--device', 'D:'];
    let second;
    loaded = {
      async execute(command) {
        if (command.cdb[0] === 0x2a && !second) {
          second = windows.qrt(...burn);
          await second;
        }
        return spy.execute(command);
      },
    };
    await windows.succeed(...burn);
    expect((await second).stderr).toContain('cannot use D:: another program is using it');
  });

  test('the only drive rips bit for bit, without being named', async () => {
    await insert('pressed.cue');
    await windows.succeed('cd', 'rip', '3', '-o', 'W:\\ripé');
    const ripped = audioOfWav(readFileSync(at('ripé/track03.wav')));
    expect(ripped.equals(sectorsOf(ALBUM_AUDIO, 1050))).toBe(true);
  });

  test.each(['d:', 'D:\\', '\\\\.\\D:'])('%s names the drive too', async (device) => {
    await insert('pressed.cue');
    expect(await windows.succeed('cd', 'info', '--device', device)).toContain('Night Pieces');
  });

  test.each([
    ['W:', 'it is not a CD drive'],
    ['Q:', 'there is no such drive'],
    ['sr0', 'name a drive by its letter'],
  ])('%s is refused in plain words', async (device, cause) => {
    const { status, stderr } = await windows.qrt('cd', 'eject', '--device', device);
    expect(stderr).toContain(cause);
    expect(status).toBe(1);
  });
});
