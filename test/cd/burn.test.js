import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { burnImage } from '../../src/cd/burn/burn.ts';
import { openImage } from '../../src/cd/image/open-image.ts';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { senseCode } from '../../src/cd/mmc/sense.ts';
import { burnDisc, convert, discInfo, writeDiscImage } from '../../src/index.ts';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  cdWav,
  filesIn,
  noiseSectors,
  placesOf,
  spiedDrive,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';

const { at, folder, qrt } = scratchFolder();
const put = filesIn(at);
let count = 0;

beforeAll(async () => {
  put('album.wav', cdWav(ALBUM_AUDIO));
  await writeDiscImage(put('album.qrt', Buffer.from(ALBUM_SCRIPT)), at('master.cue'));
});

/** Burns the album on a new blank, and gives the drive with the report or the error. */
async function burn(settings, options = {}, source = at('master.cue')) {
  const path = at(`disc${++count}.cue`);
  const spy = await spiedDrive(`${path}?${settings}`);
  const outcome = await burnImage(await openImage(source), new Drive('test', spy), options).catch(
    (error) => error,
  );
  expect(spy.drive.isLocked).toBe(false);
  await spy.close();
  expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
  return { ...spy, path, outcome };
}

describe('a burn', () => {
  test.each([
    '',
    'busy',
    'refuseLeadInTime',
    'refuseLeadInZero',
    'underrun=700',
    'unprotected',
    'jitter=20',
  ])('on a drive that is "%s" leaves the whole disc', async (settings) => {
    const { outcome, path } = await burn(settings);
    expect(outcome).toEqual({
      trackCount: 3,
      sectorCount: 1500,
      isVerified: true,
      offsetFrames: 0,
    });
    expect(readFileSync(path.replace('.cue', '.bin')).equals(ALBUM_AUDIO)).toBe(true);
    expect(await discInfo({ device: `virtual:${path}` })).toEqual(
      await discInfo({ image: at('master.cue') }),
    );
  });

  test.each([6, 667, -1164])('is verified through a read offset of %i', async (offset) => {
    expect((await burn(`offset=${offset}&edges`)).outcome.offsetFrames).toBe(offset);
  });

  test('follows the documented order, and never closes a disc written at once', async () => {
    const { accepted } = await burn('', { speed: 8, verify: false, eject: true });
    const steps = accepted
      .map(({ cdb }) => cdb[0])
      .filter((opcode) =>
        [0x1e, 0xbb, 0x55, 0x54, 0x52, 0x5d, 0x2a, 0x35, 0x5b, 0x1b].includes(opcode),
      );
    expect(steps.filter((opcode, place) => opcode !== steps[place - 1])).toEqual([
      0x1e, 0xbb, 0x55, 0x54, 0x52, 0x5d, 0x2a, 0x35, 0x1e, 0x1b,
    ]);
    expect(accepted.find(({ cdb }) => cdb[0] === 0xbb).cdb.readUInt16BE(4)).toBe(8 * 177);
    expect(Math.max(...accepted.map(({ dataOut }) => dataOut.length))).toBeLessThanOrEqual(32768);
  });

  test.each([
    ['underrun=700', { underrunProtection: false }, /ran out of data.*3\/0c\/09.*spoilt/],
    ['fail=700', {}, /could not write to this disc.*spoilt/],
    ['refuseLeadInTime&refuseLeadInZero', {}, /try without CD-TEXT; nothing was written/],
  ])('that fails by "%s" says why, and unlocks the tray', async (settings, options, message) => {
    const { outcome, path } = await burn(settings, options);
    expect(outcome.message).toMatch(message);
    expect(existsSync(path)).toBe(false);
  });

  test('that went wrong without a word fails its verification', async () => {
    expect((await burn('mar=700&offset=30')).outcome.message).toMatch('the disc is bad: track 2');
  });

  test('can be cancelled, which flushes the drive', async () => {
    const controller = new AbortController();
    const { outcome, sent } = await burn('', {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect([outcome.name, sent(0x35).length]).toEqual(['AbortError', 1]);
  });

  test('as a test write leaves the disc blank, and does not calibrate', async () => {
    const { outcome, sent, path } = await burn('', { testWrite: true });
    expect([outcome.isVerified, existsSync(path), sent(0x54)]).toEqual([false, false, []]);
    expect(sent(0x55)[0].dataOut[10] & 0x10).toBe(0x10);
  });

  test('track-at-once keeps the codes, and the sound of a pregap', async () => {
    await writeDiscImage(
      put('plain.qrt', Buffer.from(ALBUM_SCRIPT.replace('at=1, pregap=1', 'at=0'))),
      at('plain.cue'),
    );
    const { outcome, path, written } = await burn(
      'busy&offset=48',
      { trackAtOnce: true },
      at('plain.cue'),
    );
    expect(outcome).toMatchObject({ isVerified: true, offsetFrames: 48 });
    expect(written(() => true).equals(ALBUM_AUDIO)).toBe(true);
    expect(await discInfo({ image: path })).toMatchObject({
      catalog: '1234567890123',
      tracks: [
        { startLba: 0, isrc: 'USABC2500001' },
        { startLba: 752, preemphasis: true },
        { startLba: 1354 },
      ],
    });
  });

  test('sends the same little-endian bytes whatever the byte order of the source', async () => {
    const ramp = Buffer.from(Int16Array.from({ length: 300 * 1176 }, (_, index) => index).buffer);
    put('ramp.wav', cdWav(ramp));
    put('little.bin', ramp);
    put('big.bin', Buffer.from(ramp).swap16());
    for (const extension of ['aiff', 'cdr']) await convert(at('ramp.wav'), at(`ramp.${extension}`));
    const sheet = (file) => `FILE ${file}\nTRACK 01 AUDIO\nINDEX 01 00:00:00`;
    const layouts = [
      put('binary.cue', sheet('"little.bin" BINARY')),
      put('motorola.cue', sheet('"big.bin" MOTOROLA')),
      put('aiff.cue', sheet('"ramp.aiff" AIFF')),
      put('raw.toc', 'TRACK AUDIO FILE "big.bin" 0'),
      put('swap.toc', 'TRACK AUDIO FILE "little.bin" SWAP 0'),
    ];
    for (const source of [
      ...layouts,
      ...['wav', 'aiff', 'cdr'].map((extension) => at(`ramp.${extension}`)),
    ]) {
      for (const trackAtOnce of [false, true]) {
        await burnDisc(source, { device: `virtual:${at(`order${++count}.cue`)}`, trackAtOnce });
        expect(
          readFileSync(at(`order${count}.bin`))
            .subarray(0, ramp.length)
            .equals(ramp),
          source,
        ).toBe(true);
      }
    }
  });
});

describe('the commands', () => {
  const cd = (args, env) =>
    qrt(['cd', ...args.split(' ')], { env: { CDR_DEVICE: 'virtual:cli.cue', ...env } });

  test('burn, refuse a used disc, and erase only when asked', async () => {
    expect(cd('drives').stdout).toMatch(/Virtual CD-RW[\s\S]*CD-RW, blank, holds 79:57/);
    expect(cd('burn album.qrt', { CDR_SPEED: 'fast' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('CDR_SPEED'),
    });
    expect(cd('burn album.qrt').stderr).toMatch('burned and verified 3 tracks, 0:20.000');
    expect(placesOf(JSON.parse(cd('info --json').stdout))).toEqual(ALBUM_PLACES);
    expect(cd('info').stdout).toMatch(
      / 2 +600 +00:08:00 +00:06:00 +00:02:00 +pre-emphasis\n +675 +00:09:00 +index 2/,
    );

    put('other.wav', cdWav(noiseSectors(300, 5)));
    expect(cd('burn other.wav --yes')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not blank'),
    });
    expect(cd('burn other.wav --erase').status).toBe(0);
    expect(readFileSync(at('cli.bin')).equals(noiseSectors(300, 5))).toBe(true);
    expect(cd('blank').status).toBe(0);
    expect(readdirSync(folder).filter((name) => name.startsWith('cli'))).toEqual([]);
    expect(cd('eject').status).toBe(0);
  });

  test('never erase an image that the virtual drive did not make', () => {
    expect(cd('blank --yes --device virtual:master.cue').stderr).toMatch(
      'only a CD-RW can be erased',
    );
    expect(cd('burn album.qrt --erase --device virtual:master.cue').status).toBe(1);
    expect(readFileSync(at('master.bin')).equals(ALBUM_AUDIO)).toBe(true);
  });
});

describe('the virtual drive refuses', () => {
  const LEAD_IN = '0100000100000000';
  const TRACK = '0101000000000000 0101010000000200';
  const LEAD_OUT = '01aa010100000600';
  const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
  const page = (start) => ['55100000000000003c00', `${'00'.repeat(8)}${start.padEnd(104, '0')}`];
  const cue = (...entries) => [
    `5d00000000000000${hex(entries.join('')).length.toString(16)}00`,
    entries.join(''),
  ];
  const write = (lba, bytes = 2352) => [
    `2a00${(lba >>> 0).toString(16).padStart(8, '0')}00000100`,
    '00'.repeat(bytes),
  ];
  const AT_ONCE = page('053202');
  const GOOD = cue(LEAD_IN, TRACK, LEAD_OUT);

  test.each([
    ['a cue sheet before the write type is set', [GOOD], 0x52c00],
    ['a write before the cue sheet', [AT_ONCE, write(-150)], 0x52c00],
    ['a first write at 0', [AT_ONCE, GOOD, write(0)], 0x52102],
    ['a gap between writes', [AT_ONCE, GOOD, write(-150), write(-148)], 0x52102],
    ['a short sector', [AT_ONCE, GOOD, write(-150, 2048)], 0x52400],
    ['a page with its PS bit set', [page('853202')], 0x52600],
    ['a page of the wrong length', [page('053002')], 0x52600],
    ['an unknown write type', [page('053207')], 0x52600],
    ['new settings during a burn', [AT_ONCE, GOOD, AT_ONCE], 0x52c00],
    ['a sheet with no lead-in', [AT_ONCE, cue(TRACK, LEAD_OUT)], 0x52600],
    ['a sheet with no lead-out', [AT_ONCE, cue(LEAD_IN, TRACK)], 0x52600],
    [
      'a first track with no pregap',
      [AT_ONCE, cue(LEAD_IN, '0101010000000200', LEAD_OUT)],
      0x52600,
    ],
    ['a track under 4 s', [AT_ONCE, cue(LEAD_IN, TRACK, '01aa01010000054a')], 0x52600],
    [
      'a missing track number',
      [AT_ONCE, cue(LEAD_IN, TRACK, '0103010000000600 01aa010100000a00')],
      0x52600,
    ],
    ['a disc that is too long', [AT_ONCE, cue(LEAD_IN, TRACK, '01aa010100500000')], 0x52600],
    ['closing a disc written at once', [AT_ONCE, GOOD, ['5b010200000000000000', '']], 0x52c00],
    [
      'ejecting while locked',
      [
        ['1e0000000100', ''],
        ['1b0000000200', ''],
      ],
      0x55302,
    ],
    [
      'a disc that is out',
      [
        ['1b0000000200', ''],
        ['000000000000', ''],
      ],
      0x23a00,
    ],
    ['an unknown command', [['ee0000000000000000000000', '']], 0x52000],
  ])('%s', async (_name, commands, sense) => {
    const drive = await spiedDrive(at('strict.cue'));
    const codes = [];
    for (const [cdb, data] of commands) {
      const reply = await drive.execute({ cdb: hex(cdb), dataOut: hex(data) });
      codes.push(reply.sense ? senseCode(reply.sense) : 0);
    }
    await drive.close();
    expect(codes).toEqual([...commands.slice(1).map(() => 0), sense]);
  });
});
