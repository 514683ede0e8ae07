// Each target takes a seed, and rejects only on a fault in QRt: an error that is not for the user.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { discIds } from '../../src/cd/disc-ids.ts';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { readCapabilities, readMedium } from '../../src/cd/mmc/drive-state.ts';
import { readDisc } from '../../src/cd/mmc/read-disc.ts';
import { decodeCdText } from '../../src/cd/text/decode.ts';
import { withCrc } from '../../src/cd/text/pack.ts';
import { VirtualDrive } from '../../src/cd/virtual/virtual-drive.ts';
import {
  convert,
  discInfo,
  parseMix,
  QrtError,
  renderSamples,
  soundfileInfo,
  writeDiscImage,
} from '../../src/index.ts';
import { parseHints } from '../../src/tools/xfade/marks.ts';
import { noise, writeWav } from '../support/audio.js';
import { ALBUM_AUDIO, ALBUM_SCRIPT, cdWav, SECTOR } from '../support/discs.js';
import { be16, be32, bytesOf, ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';
import { chooserOf, damageBytes, damageText, pick } from './mutations.js';

const SCRIPT = `rate=44100\ntracks=8\nspeakers(45,-45,135)\nsound(1, "short.wav", gain=-3dB)
track(2, left=0.5, right=1)\noutput(left=1)\noffset=0.01\ntrackamp(1, 0,1,0.05,0)
playnote(snd=1, skip=0.001, end=0.02, amp(0,0,1,1,|,2,1,3,0), gliss(0,0,1,5,1,-3,2,7), transp=2)
playnote(snd=1, track=auto, overlap=0.01, stretch=2, azimuth(0,0,1,400), rev=1, fadein(0.01, trig))
playnote(snd=1, track=2, at=last, dur=0.01, pan(0,0,1,1), chan(2,1), fadeout=0.5, gain=2)
disc(title="a")\ncdtrack(at=0, pregap=0, index(1,2))`;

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

const CODINGS =
  'wav pcm_u8,wav pcm_s24le,aiff pcm_f32be,au pcm_s8,caf pcm_s16le,sf pcm_s16le,wav adpcm_ms,aiff adpcm_ima_qt,flac flac,oga flac,m4a alac,mp3 libmp3lame,ogg libvorbis,opus libopus,m4a aac';

export async function makeTargets(folder) {
  const at = (name) => join(folder, name);
  const put = (name, content) => {
    writeFileSync(at(name), content);
    return at(name);
  };
  const text = (name) => readFileSync(at(name), 'utf8');

  writeWav(at('short.wav'), [noise(1000, 1), noise(1000, 2)], { bits: '16' });
  const sounds = (lacks('ffmpeg') ? [] : CODINGS.split(',')).map((coding) => {
    const [extension, codec] = coding.split(' ');
    ffmpeg('-i', at('short.wav'), '-c:a', codec, '-metadata', 'title=x', at(`coded.${extension}`));
    return readFileSync(at(`coded.${extension}`));
  });
  put('album.wav', cdWav(ALBUM_AUDIO));
  put('clone.img', ALBUM_AUDIO);
  const album = await parseMix(ALBUM_SCRIPT, { folder });
  for (const name of ['a.cue', 'b.toc']) await writeDiscImage(album, at(name));
  const packs = readFileSync(at('a.cdt'));
  const describe = (path) => discInfo({ image: path });
  const layout = (name, good) => (choose) => describe(put(name, damageText(good, choose)));

  const targets = {
    async script(choose) {
      const mix = await parseMix(damageText(SCRIPT, choose), { folder });
      const { samples } = await renderSamples(mix, { to: 0.1, measure: true, threads: 1 });
      if (!samples.every(Number.isFinite)) throw new Error('the mix is not finite');
    },
    async soundfile(choose) {
      const path = put(
        'damaged',
        damageBytes(pick(choose, [...sounds, readFileSync(at('short.wav'))]), choose),
      );
      await soundfileInfo(path);
      await convert(path, at('converted.wav'));
    },
    cue: layout('damaged.cue', text('a.cue')),
    toc: layout('damaged.toc', text('b.toc')),
    ccd: layout('clone.ccd', CLONE_CD),
    nrg: (choose) =>
      describe(put('damaged.nrg', damageBytes(pick(choose, neroImages(packs)), choose))),
    hint: (choose) =>
      parseHints(damageText('start 10\nfade_in 1:02.5 trig\nsig 3s last', choose), 'hint', 44_100),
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
  const tolerant = (target) => async (seed) => {
    try {
      await target(chooserOf(seed));
    } catch (error) {
      if (!(error instanceof QrtError)) throw error;
    }
  };
  return Object.fromEntries(
    Object.entries(targets).map(([name, target]) => [name, tolerant(target)]),
  );
}
