// Disc images, CD-TEXT and a drive's replies. Each target takes a source of choices.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { discIds } from '../../src/cd/disc-ids.ts';
import { openImage } from '../../src/cd/image/open-image.ts';
import { SectorReader } from '../../src/cd/image/sector-reader.ts';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { readCapabilities, readMedium } from '../../src/cd/mmc/drive-state.ts';
import { readDisc } from '../../src/cd/mmc/read-disc.ts';
import { decodeCdText } from '../../src/cd/text/decode.ts';
import { withCrc } from '../../src/cd/text/pack.ts';
import { VirtualDrive } from '../../src/cd/virtual/virtual-drive.ts';
import { discInfo, parseMix, writeDiscImage } from '../../src/index.ts';
import { b6tOf, cdiOf, mdsOf } from '../support/disc-images.js';
import { ALBUM_AUDIO, ALBUM_SCRIPT, cdWav, filesIn, SECTOR } from '../support/discs.js';
import { be16, be32, bytesOf } from '../support/soundfiles.js';
import { damageBytes, damageText, pick } from './mutations.js';

const CLONE_CD = [
  '[CloneCD]\nVersion=3\n[Disc]\nTocEntries=5\nSessions=1\nCDTextLength=0\nCATALOG=1234567890123',
  ...[
    [0xa0, 4350],
    [0xa1, 8850],
    [0xa2, 1500],
    [1, 0],
    [2, 600],
  ].map(([point, lba], entry) => {
    const time = `PMin=${Math.floor((lba + 150) / 4500)}\nPSec=${((lba + 150) / 75) % 60}\nPFrame=0`;
    return `[Entry ${entry}]\nSession=1\nPoint=0x${point.toString(16)}\nADR=0x01\nControl=0x00\n${time}\nPLBA=${lba}`;
  }),
  '[TRACK 1]\nMODE=0\nINDEX 1=0\n[TRACK 2]\nMODE=0\nISRC=USABC2500003\nINDEX 0=450\nINDEX 1=600',
].join('\n');

function neroImages(packs) {
  const chunk = (id, ...parts) => bytesOf(id, be32(bytesOf(...parts).length), ...parts);
  const audio = ALBUM_AUDIO.subarray(0, 4 * SECTOR);
  const cues = [
    [0, 0, -150],
    [1, 0, -150],
    [1, 1, 0],
    [0xaa, 1, 4],
  ].map(([track, index, lba]) => bytesOf(Buffer.from([1, track, index, 0]), be32(lba)));
  const track = [Buffer.alloc(12), be16(SECTOR, 0x700, 1), be32(0, 0, 0, 0, 0, audio.length)];
  const atOnce = chunk('DAOX', Buffer.alloc(20), Buffer.from([1, 1]), ...track);
  return [
    bytesOf(
      audio,
      chunk('ETNF', be32(0, audio.length, 7, 0, 0)),
      chunk('END!'),
      'NERO',
      be32(audio.length),
    ),
    bytesOf(
      audio,
      chunk('CUEX', ...cues),
      atOnce,
      chunk('CDTX', packs),
      chunk('END!'),
      'NER5',
      be32(0, audio.length),
    ),
  ];
}

const storedTrack = (number, mode, stride, marks) => {
  const data = Buffer.alloc((marks.at(-1) - marks[0]) * stride);
  return { number, mode, control: mode ? 4 : 0, stride, marks, data };
};
const SESSIONS = [
  [storedTrack(1, 0, SECTOR, [-150, 0, 4]), storedTrack(2, 0, 2448, [4, 6, 7, 9])],
  [storedTrack(3, 2, 2336, [11_259, 11_409, 11_412])],
];

/** An image that opens must also give the sectors at each end of each track. */
export async function readEnds(path) {
  const image = await openImage(path);
  discIds(image.disc);
  const reader = new SectorReader(image);
  try {
    for (const { pregapLba, endLba } of image.disc.tracks) {
      for (const lba of [pregapLba, endLba - 1]) await reader.read(lba, 1);
    }
  } finally {
    await reader.close();
  }
}

export async function makeDiscTargets(folder) {
  const at = (name) => join(folder, name);
  const put = filesIn(at);
  const text = (name) => readFileSync(at(name), 'utf8');
  put('album.wav', cdWav(ALBUM_AUDIO));
  put('clone.img', ALBUM_AUDIO);
  const album = await parseMix(ALBUM_SCRIPT, { folder });
  for (const name of ['a.cue', 'b.toc', 'ddp/']) await writeDiscImage(album, at(name));
  const packs = readFileSync(at('a.cdt'));
  const describe = (path) => discInfo({ image: path });
  const layout = (name, good) => (choose) =>
    describe(put(name, Buffer.from(damageText(good, choose))));

  // These cannot hold audio that is hidden before the first track.
  const unhidden = ALBUM_SCRIPT.replace(/cdtrack\(at=[^,)]*(, pregap=[^,)]*)?/, 'cdtrack(at=0');
  await writeDiscImage(await parseMix(unhidden, { folder }), at('c.inf'));
  const infs = readdirSync(folder)
    .filter((name) => name.endsWith('.inf'))
    .map((name) => [name, readFileSync(at(name), 'latin1')]);
  const codes = { catalog: '1234567890123', packs: packs.subarray(0, 36) };
  const [mds, cdi, b6t] = [
    mdsOf(SESSIONS),
    cdiOf(SESSIONS, codes),
    b6tOf(SESSIONS, 'damaged.b6i', codes),
  ];
  put('damaged.mdf', mds.data);
  put('damaged.b6i', b6t.data);
  const master = ['DDPID', 'DDPMS', 'SD', 'CDTEXT.BIN', 'CHECKSUM.MD5'].map((name) => [
    `ddp/${name}`,
    readFileSync(at(`ddp/${name}`)),
  ]);
  // Checksums would stop other damage from getting further.
  rmSync(at('ddp/CHECKSUM.MD5'));

  return {
    cue: layout('damaged.cue', text('a.cue')),
    toc: layout('damaged.toc', text('b.toc')),
    ccd: layout('clone.ccd', CLONE_CD),
    async inf(choose) {
      const [name, good] = pick(choose, infs);
      put(name, Buffer.from(damageText(good, choose)));
      await readEnds(infs.map(([each]) => at(each))).finally(() => put(name, good));
    },
    nrg: (choose) =>
      describe(put('damaged.nrg', damageBytes(pick(choose, neroImages(packs)), choose))),
    mds: (choose) => readEnds(put('damaged.mds', damageBytes(mds.layout, choose))),
    cdi: (choose) => readEnds(put('damaged.cdi', cdi.data, damageBytes(cdi.layout, choose))),
    b6t: (choose) => readEnds(put('damaged.b6t', damageBytes(b6t.layout, choose))),
    async ddp(choose) {
      const [name, good] = pick(choose, master);
      const bytes = choose(2) ? damageBytes(good, choose) : Buffer.from(good);
      if (bytes.equals(good)) bytes.write(pick(choose, [...'0129A ']), choose(bytes.length));
      put(name, bytes);
      await readEnds(at('ddp')).finally(() =>
        name.endsWith('MD5') ? rmSync(at(name)) : put(name, good),
      );
    },
    text(choose) {
      const bytes = damageBytes(packs, choose);
      // Damage that the checksums catch would get no further.
      for (let pack = bytes.length % 18 >= 4 ? 4 : 0; pack + 18 <= bytes.length; pack += 18) {
        withCrc(bytes.subarray(pack, pack + 16)).copy(bytes, pack);
      }
      decodeCdText(bytes, []);
    },
    async drive(choose) {
      const transport = await VirtualDrive.open(at('a.cue'));
      const rarity = pick(choose, [2, 5, 20]);
      const drive = new Drive('drive', {
        async execute(command) {
          const reply = await transport.execute(command);
          return choose(rarity) ? reply : { ...reply, data: damageBytes(reply.data, choose) };
        },
      });
      try {
        await readCapabilities(drive);
        await readMedium(drive);
        discIds(await readDisc(drive, []));
      } finally {
        await transport.close();
      }
    },
  };
}
