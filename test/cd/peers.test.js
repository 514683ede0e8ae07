// Debian's CD programs, against our virtual drive and our images.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { discInfo, writeDiscImage } from '../../src/index.ts';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  audioOfWav,
  cdWav,
  filesIn,
  noiseSectors,
  placesOf,
  SECTOR,
  sectorsOf,
  spiedDrive,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { serveDrive } from '../support/scsi-server.js';
import { tool } from '../support/soundfiles.js';
import { CLI, lacks } from '../support/tools.js';

const { at, folder } = scratchFolder();
const put = filesIn(at);
const same = (a, b) => expect(a.equals(b)).toBe(true);

async function served(name) {
  const spy = await spiedDrive(at(name));
  const server = await serveDrive(spy, folder);
  onTestFinished(() => Promise.all([server.close(), spy.close()]));
  const succeed = async (...command) => {
    const { status, output } = await server.run(...command);
    expect(status, output).toBe(0);
    return output;
  };
  return { ...spy, ...server, succeed };
}

/** The album as a user of cdrdao would write it, with no help from us. */
const ALBUM_TOC = `CD_DA
CATALOG "1234567890123"
CD_TEXT { LANGUAGE_MAP { 0: EN } LANGUAGE 0 { TITLE "Night Pieces" PERFORMER "Bj\\366rk's Band" } }
TRACK AUDIO COPY ISRC "USABC2500001"
CD_TEXT { LANGUAGE 0 { TITLE "Twelve bytes" PERFORMER "" } }
FILE "album.wav" 0 0:6:0 START 0:1:0
TRACK AUDIO PRE_EMPHASIS
CD_TEXT { LANGUAGE 0 { TITLE "" PERFORMER "" } }
FILE "album.wav" 0:6:0 0:8:0 START 0:2:0 INDEX 0:1:0 INDEX 0:2:30
TRACK AUDIO ISRC "USABC2500003"
CD_TEXT { LANGUAGE 0 { TITLE "A title that runs over three packs" PERFORMER "Guest" } }
FILE "album.wav" 0:14:0
`;

beforeAll(async () => {
  put('album.wav', cdWav(ALBUM_AUDIO));
  put('theirs.toc', ALBUM_TOC);
  put('album.qrt', Buffer.from(ALBUM_SCRIPT));
  for (const name of ['ours.cue', 'ours.toc']) await writeDiscImage(at('album.qrt'), at(name));
  // cdrdao 1.2.4 miscounts a cue sheet's later indices, and icedax takes the last for a pregap.
  put('simple.cue', readFileSync(at('ours.cue'), 'latin1').replace(/.*INDEX 0[23].*\n/g, ''));
});

const cdrdaoWrite = (drive, toc) =>
  drive.succeed(
    'cdrdao',
    'write',
    '-n',
    '--device',
    drive.device,
    '--driver',
    'generic-mmc:0x10',
    toc,
  );

describe.skipIf(process.platform !== 'linux')('through SG_IO and rscsi', () => {
  test.skipIf(lacks('cdrdao'))(
    "our burn and cdrdao's send the same cue sheet, CD-TEXT and audio",
    async () => {
      const [theirs, ours] = [await served('by-cdrdao.cue'), await served('by-qrt.cue')];
      await cdrdaoWrite(theirs, 'theirs.toc');
      const output = await ours.succeed(
        process.execPath,
        CLI,
        'cd',
        'burn',
        'album.qrt',
        '--device',
        ours.device,
      );
      expect(output).toMatch('burned and verified 3 tracks');

      const cueSheetOf = (drive) =>
        drive.sent(0x5d).map(({ dataOut }) => dataOut.toString('hex').match(/.{16}/g));
      expect(cueSheetOf(ours)).toEqual(cueSheetOf(theirs));
      const leadIn = (drive) => drive.written((lba) => lba < -150);
      expect(leadIn(ours)).toHaveLength((11635 - 150) * 96);
      same(leadIn(ours), leadIn(theirs));
      for (const drive of [ours, theirs]) {
        same(
          drive.written((lba) => lba >= -150),
          Buffer.concat([Buffer.alloc(150 * SECTOR), ALBUM_AUDIO]),
        );
      }
      expect(await discInfo({ image: at('by-cdrdao.cue') })).toEqual(
        await discInfo({ image: at('ours.cue') }),
      );
    },
    60_000,
  );

  test.skipIf(lacks('cdrdao'))(
    'cdrdao burns our toc file as the same disc',
    async () => {
      await cdrdaoWrite(await served('from-our-toc.cue'), 'ours.toc');
      expect(await discInfo({ image: at('from-our-toc.cue') })).toEqual(
        await discInfo({ image: at('ours.cue') }),
      );
      same(readFileSync(at('from-our-toc.bin')), ALBUM_AUDIO);
    },
    60_000,
  );

  describe.skipIf(lacks('wodim'))('wodim', () => {
    const wodim = (drive, ...args) =>
      drive.succeed('wodim', `dev=${drive.remote}`, 'fs=1m', 'gracetime=0', ...args);

    test('burns our .inf files disc-at-once', async () => {
      put('plain.qrt', Buffer.from(ALBUM_SCRIPT.replace('at=1, pregap=1', 'at=0')));
      const paths = await writeDiscImage(at('plain.qrt'), at('set.inf'));
      await wodim(
        await served('sao.cue'),
        '-sao',
        '-useinfo',
        '-text',
        '-audio',
        paths.filter((path) => path.endsWith('.wav')),
      );
      const info = await discInfo({ image: at('sao.cue') });
      // wodim gives a track with no pregap one of a single sector.
      expect(placesOf(info)).toEqual([
        [0, 0, [], 450],
        [450, 600, [675, 780], 1049],
        [1049, 1050, [], 1500],
      ]);
      expect(info).toMatchObject({
        catalog: '1234567890123',
        performer: "Björk's Band",
        tracks: [
          { isrc: 'USABC2500001', title: 'Twelve bytes', copy: true },
          { preemphasis: true },
          { performer: 'Guest' },
        ],
      });
      same(readFileSync(at('sao.bin')), ALBUM_AUDIO);
    }, 60_000);

    test('burns data and audio track-at-once, as we do', async () => {
      put('data.iso', noiseSectors(400, 3).subarray(0, 320 * 2048));
      put('one.wav', cdWav(noiseSectors(310, 2)));
      await wodim(await served('tao.cue'), '-tao', '-data', 'data.iso', '-audio', 'one.wav');
      const ours = await served('our-tao.cue');
      await ours.succeed(
        process.execPath,
        CLI,
        'cd',
        'burn',
        'data.iso',
        'one.wav',
        '--device',
        ours.device,
      );
      same(readFileSync(at('tao.bin')), readFileSync(at('our-tao.bin')));
      expect(placesOf(await discInfo({ image: at('tao.cue') }))).toEqual([
        [0, 0, [], 322],
        [322, 472, [], 784],
      ]);
    }, 60_000);
  });

  test.skipIf(lacks('cdparanoia'))(
    'cdparanoia rips it bit for bit',
    async () => {
      const drive = await served('ours.cue');
      await drive.succeed('cdparanoia', '-q', '-d', drive.device, '1-3', 'paranoia.wav');
      same(audioOfWav(readFileSync(at('paranoia.wav'))), sectorsOf(ALBUM_AUDIO, 75));
    },
    60_000,
  );

  test.skipIf(lacks('icedax'))(
    'icedax rips it bit for bit, and we read its .inf files',
    async () => {
      const drive = await served('simple.cue');
      await drive.succeed('icedax', '-D', drive.remote, '-B', '-t', '1+3', '-v', 'all', 'ice.wav');
      const names = [1, 2, 3].map((number) => `ice_0${number}`);
      same(
        Buffer.concat(names.map((name) => audioOfWav(readFileSync(at(`${name}.wav`))))),
        sectorsOf(ALBUM_AUDIO, 75),
      );
      await writeDiscImage(
        names.map((name) => at(`${name}.inf`)),
        at('from-inf.cue'),
      );
      const info = await discInfo({ image: at('from-inf.cue') });
      expect(placesOf(info)).toEqual(ALBUM_PLACES.map((places) => places.with(2, [])));
      expect(info).toMatchObject({ title: 'Night Pieces', catalog: '1234567890123' });
      expect(readFileSync(at('ice_01.inf'), 'latin1')).toContain(info.musicbrainzId);
      expect(readFileSync(at('ice_01.inf'), 'latin1')).toContain(info.freedbId);
    },
    60_000,
  );

  test('our own SG_IO code rips, and says what is wrong with a file or a lost drive', async () => {
    const drive = await served('ours.cue');
    const qrt = (...args) => drive.run(process.execPath, CLI, 'cd', ...args);
    expect((await qrt('rip', '3', '--device', drive.device, '-o', 'sg')).status).toBe(0);
    same(audioOfWav(readFileSync(at('sg/track03.wav'))), sectorsOf(ALBUM_AUDIO, 1050));
    expect((await qrt('eject', '--device', 'album.wav')).output).toMatch('it is not a CD drive');
    drive.close();
    expect((await qrt('info', '--device', drive.device)).output).toMatch('unplugged');
  });
});

describe('other programs read our images', () => {
  const inFolder = (program, ...args) => tool('env', '-C', folder, program, ...args).toString();

  test.skipIf(lacks('cdrdao')).each(['ours.toc', 'simple.cue'])('cdrdao reads %s', (name) => {
    const report = inFolder('cdrdao', 'show-toc', name);
    const numbers = (word) =>
      [...report.matchAll(new RegExp(`${word} +[\\d:]+\\( *(\\d+)`, 'g'))].map(([, n]) =>
        Number(n),
      );
    expect(numbers('START')).toEqual([75, 600, 1050]);
    expect(numbers('PREGAP')).toEqual([75, 150]);
    expect(numbers('END')).toEqual([450, 1050, 1500]);
    if (name.endsWith('toc')) expect(numbers('INDEX +\\d')).toEqual([675, 780]);
    expect(report).toMatch(/1234567890123[\s\S]*US ABC 25 00001/);
  });

  test.skipIf(lacks('cueprint'))('cueprint and cuebreakpoints', () => {
    expect(
      inFolder('cueprint', '-d', '%P|%T\\n', '-t', '%n|%t|%i\\n', 'ours.cue').trim().split('\n'),
    ).toEqual([
      "Björk's Band|Night Pieces",
      '1|Twelve bytes|USABC2500001',
      '2||',
      '3|A title that runs over three packs|USABC2500003',
    ]);
    expect(inFolder('cuebreakpoints', 'ours.cue')).toMatch(/0:08.00\n0:14.00\n$/);
  });

  test.skipIf(lacks('cd-info'))('cd-info, which decodes our CD-TEXT packs', () => {
    const report = inFolder('cd-info', '--no-device-info', '--no-cddb', '--cue-file', 'ours.cue');
    expect([...report.matchAll(/^ *\d+: [\d:]+ +(\d+)/gm)].map(([, lba]) => Number(lba))).toEqual([
      75, 600, 1050, 1500,
    ]);
    expect([...report.matchAll(/TITLE: (.*)/g)].map(([, title]) => title)).toEqual([
      'Night Pieces',
      'Twelve bytes',
      'A title that runs over three packs',
    ]);
    expect(report).toContain('MCN): 1234567890123');
  });
});
