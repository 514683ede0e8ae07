import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openImage } from '../../src/cd/image/open-image.ts';
import { writeImage } from '../../src/cd/image/write-image.ts';
import { burnDisc, discInfo, ripCd, writeDiscImage } from '../../src/index.ts';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  audioOfWav,
  cdWav,
  filesIn,
  placesOf,
  SECTOR,
  sectorsOf,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { at, qrt } = scratchFolder();
const put = filesIn(at);
put('album.wav', cdWav(ALBUM_AUDIO));
put('20.bin', ALBUM_AUDIO);
put('10.bin', sectorsOf(ALBUM_AUDIO, 0, 750));
put('8.bin', sectorsOf(ALBUM_AUDIO, 0, 600));
await writeDiscImage(put('album.qrt', ALBUM_SCRIPT), at('album/'));

const sheet = (seconds, lines) =>
  put(
    'in.cue',
    lines.replace('TRACK', `FILE "${seconds}.bin" BINARY\nTRACK`).replaceAll('|', '\n'),
  );
const master = async (source, name, options) =>
  writeImage(await openImage(source), at(name), { format: 'ddp', ...options });
const textOf = (...names) => readFileSync(at(...names), 'latin1');
const md5Of = (...names) =>
  createHash('md5')
    .update(readFileSync(at(...names)))
    .digest('hex');
const sumsIn = (name) => readdirSync(at(name)).map((file) => [file, md5Of(name, file)]);
const ONE = 'TRACK 01 AUDIO|INDEX 01 00:00:00';

// The checksums are of what cue2ddp 1.1 made of the same layouts, as ddp-reverse-eng records them.
test.each([
  [
    'an index',
    10,
    `${ONE}|INDEX 02 00:05:00`,
    { DDPMS: 'c4f214cd247b1d46e0671f5f39d752d5', SD: 'c866d687f80bca3eacd15164585a5315' },
  ],
  // cue2ddp counts the disc's own two seconds in a pregap that the sheet gives track 1.
  [
    'hidden audio',
    8,
    'TRACK 01 AUDIO|INDEX 00 00:00:00|INDEX 01 00:01:00',
    { DDPMS: '33271a39835f8d735b7e02f8a9d8823f', SD: '87cb4e54c49bf4f79a8216aec39da777' },
  ],
  [
    'CD-TEXT',
    20,
    'TITLE T|TRACK 01 AUDIO|TITLE A|INDEX 01 00:00:00|TRACK 02 AUDIO|TITLE B|SONGWRITER "Writer Two"|INDEX 01 00:10:00',
    {
      DDPMS: 'ca3b64005edbd38e83580183c45b834f',
      'CDTEXT.BIN': '9e722863db6c7287828f321a48caac99',
      SD: '705ac1ddd23cde9d353cb4c70283318d',
    },
  ],
  [
    'ISRCs and a pregap',
    20,
    'TRACK 01 AUDIO|ISRC USABC1111111|INDEX 01 00:00:00|TRACK 02 AUDIO|ISRC USABC2222222|INDEX 00 00:08:00|INDEX 01 00:10:00',
    { DDPMS: '786f12e522c55f9d6c81e24871d4d79f', SD: 'd1e73ff80f4d6f940846322b191b3355' },
  ],
])("a master with %s is cue2ddp's, byte for byte", async (name, seconds, lines, sums) => {
  await master(sheet(seconds, lines), name);
  const audio = Buffer.concat([
    Buffer.alloc(150 * SECTOR),
    sectorsOf(ALBUM_AUDIO, 0, seconds * 75),
  ]);
  const all = {
    DDPID: '187970110683c92c25bdb82256354780',
    ...sums,
    'IMAGE.DAT': createHash('md5').update(audio).digest('hex'),
  };
  expect(Object.fromEntries(sumsIn(name))).toMatchObject(all);
  const list = Object.entries(all).map(([file, sum]) => `${sum} *${file}\n`);
  expect(textOf(name, 'CHECKSUM.MD5')).toBe(list.join(''));
});

test('the catalogue number and the flags are in their columns', () => {
  expect(textOf('album', 'DDPID')).toBe(`${'DDP 2.001234567890123'.padEnd(87)}CD`.padEnd(128));
  expect(
    textOf('album', 'SD')
      .match(/.{64}/g)
      .map((record) => record.trimEnd()),
  ).toEqual([
    'VVVS0000  00000001              1234567890123',
    'VVVS0100  00000021  USABC2500001',
    'VVVS0101  00030021',
    'VVVS0200  00080011',
    'VVVS0201  00100011',
    'VVVS0202  00110011',
    'VVVS0203  00123011',
    'VVVS0301  00160001  USABC2500003',
    'VVVSAA01  00220001',
    'VVVSAA01  00220001',
  ]);
});

test.skipIf(lacks('md5sum'))('the command writes a folder that md5sum accepts', () => {
  expect(qrt(['cd', 'image', 'album.qrt', '--format', 'ddp', '-o', 'new/v1.0']).status).toBe(0);
  const { status, stdout } = spawnSync('md5sum', ['-c', 'CHECKSUM.MD5'], { cwd: at('new/v1.0') });
  expect([status, String(stdout).match(/: OK/g).length]).toEqual([0, 5]);
});

test('a master is described, ripped and burned, by its folder, DDPID or audio', async () => {
  for (const place of [{ image: at('album') }, { device: `virtual:${at('album', 'DDPID')}` }]) {
    const info = await discInfo(place);
    expect(placesOf(info)).toEqual(ALBUM_PLACES);
    expect(info).toMatchObject({
      catalog: '1234567890123',
      performer: "Björk's Band",
      warnings: [],
    });
    expect(info.tracks).toMatchObject([
      { isrc: 'USABC2500001', copy: true, title: 'Twelve bytes' },
      { isrc: undefined, preemphasis: true },
      { isrc: 'USABC2500003', copy: false },
    ]);
  }
  await ripCd(at('rip'), { device: at('album'), span: '3' });
  const wav = readdirSync(at('rip')).find((name) => name.endsWith('.wav'));
  expect(audioOfWav(readFileSync(at('rip', wav))).equals(sectorsOf(ALBUM_AUDIO, 1050))).toBe(true);
  await burnDisc(at('album', 'IMAGE.DAT'), { device: `virtual:${at('burnt.cue')}` });
  expect(readFileSync(at('burnt.bin')).equals(ALBUM_AUDIO)).toBe(true);
});

/** A copy of the album, with no MD5 file but one that `edits` makes. */
function altered(edits) {
  rmSync(at('copy'), { recursive: true, force: true });
  cpSync(at('album'), at('copy'), { recursive: true });
  rmSync(at('copy', 'CHECKSUM.MD5'));
  for (const [name, edit] of Object.entries(edits)) {
    writeFileSync(
      at('copy', name),
      edit(existsSync(at('album', name)) && textOf('album', name)),
      'latin1',
    );
  }
  return discInfo({ image: at('copy') });
}

test("other programs' padding, names and codes are read", async () => {
  const info = await altered({
    DDPMS: (text) =>
      text.replace('    1650        ', '0000165000000000').replace(' 17SD     ', '017PQDESCR'),
    pqdescr: () =>
      textOf('album', 'SD')
        .replace('1234567890123', '123456789012 ')
        .replace('00160001', '0016000S'),
    'MD5-Checksum.md5': () =>
      `; sums\r\n${md5Of('album', 'IMAGE.DAT').toUpperCase()}  .\\image.dat\r\n`,
  });
  expect([placesOf(info), info.catalog]).toEqual([ALBUM_PLACES, '0123456789012']);
  expect(info.warnings.map((warning) => /(\w+)(\.BIN)? is in no MD5/.exec(warning)[1])).toEqual([
    'DDPID',
    'DDPMS',
    'pqdescr',
    'CDTEXT',
  ]);
});

test.each([
  ['DDPID', '2.00', '1.01', /DDPID: it is DDP 1.01/],
  ['DDPMS', 'DA71', '1071', /DDPMS: record 3: IMAGE.DAT is not audio/],
  ['DDPMS', '1650', '1651', /IMAGE.DAT should have 3883152 bytes, but has 3880800/],
  ['DDPMS', 'PQ DESCR', '        ', /names no PQ descriptor/],
  ['SD', 'VVVS0202', 'VVVS0204', /SD: record 6: track 02, index 04 is out of order/],
  ['SD', '001100', '000900', /record 6: its time is not after/],
  ['SD', '001100', '001175', /record 6: "001175" is no time/],
  ['SD', '000300', '000100', /record 3: track 1 starts less than two seconds/],
  ['SD', '002200', '002300', /lead-out is at LBA 1575, but the audio ends at 1500/],
  ['SD', /VVVSAA.*/, '', /SD: it should have 640 bytes, but has 512/],
])('%s with %s changed to "%s" is refused', async (name, old, other, message) => {
  await expect(altered({ [name]: (text) => text.replace(old, other) })).rejects.toThrow(message);
});

test('one changed sample is caught by the MD5 file', async () => {
  const edits = { 'CHECKSUM.MD5': (text) => text, 'IMAGE.DAT': (text) => `${text.slice(0, -2)}no` };
  await expect(altered(edits)).rejects.toThrow(/CHECKSUM.MD5:5: IMAGE.DAT has changed/);
});

test('a failure leaves the folder as it was, and success leaves no outdated CD-TEXT', async () => {
  cpSync(at('album'), at('old'), { recursive: true });
  put('old/notes.txt', 'mine');
  const before = sumsIn('old');
  for (const name of ['old', 'unmade']) {
    const stop = new AbortController();
    const options = { signal: stop.signal, onProgress: () => stop.abort() };
    await expect(master(sheet(20, ONE), name, options)).rejects.toThrow(/abort/);
  }
  await expect(master(at('old'), 'old')).rejects.toThrow('it is one of the sources');
  await expect(master(sheet(10, `${ONE}|TRACK 02 AUDIO|INDEX 01 00:09:00`), 'old')).rejects.toThrow(
    'track 2 lasts 1.00 s',
  );
  await expect(master(sheet(10, ONE.replace('AUDIO', 'MODE1/2352')), 'old')).rejects.toThrow(
    'audio alone',
  );
  expect([sumsIn('old'), existsSync(at('unmade'))]).toEqual([before, false]);

  await master(sheet(10, ONE), 'old');
  expect(readdirSync(at('old')).sort().join(' ')).toBe(
    'CHECKSUM.MD5 DDPID DDPMS IMAGE.DAT SD notes.txt',
  );
  put('old/CHECKSUM.TXT', '');
  await expect(master(sheet(10, ONE), 'old')).rejects.toThrow("another program's master");
  rmSync(at('old', 'DDPID'));
  await expect(master(sheet(10, ONE), 'old')).rejects.toThrow('belongs to no master');
});
