import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeCdText } from '../../src/cd/text/decode.ts';
import { encodeCdText } from '../../src/cd/text/encode.ts';
import { withCrc } from '../../src/cd/text/pack.ts';
import { discInfo, writeDiscImage } from '../../src/index.ts';
import { sine, split, worstError, writeWav } from '../support/audio.js';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  cdWav,
  filesIn,
  noiseSectors,
  placesOf,
  SECTOR,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { be16, be32, bytesOf } from '../support/soundfiles.js';

const { at, mixOf, qrt } = scratchFolder();
const put = filesIn(at);
put('album.wav', cdWav(ALBUM_AUDIO));
put('a.bin', ALBUM_AUDIO);
const infoOf = (name, ...parts) =>
  discInfo({ image: parts.length > 0 ? put(name, ...parts) : at(name) });
const SHEET = 'FILE "a.bin" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n';
const hasAlbumAudio = (name) => expect(readFileSync(at(name)).equals(ALBUM_AUDIO)).toBe(true);

describe('a script becomes a disc', () => {
  test.each([
    ['one.cue', {}],
    ['one.toc', {}],
    ['before.cue', { gaps: 'prepended' }],
    ['after.cue', { gaps: 'appended' }],
    ['latin.cue', { cueEncoding: 'windows-1252' }],
  ])('%s holds all of it, sample for sample', async (name, options) => {
    await writeDiscImage(await mixOf(ALBUM_SCRIPT), at(name), options);
    await writeDiscImage(at(name), at('again.cue'));
    hasAlbumAudio('again.bin');
    const info = await infoOf('again.cue');
    expect(placesOf(info)).toEqual(ALBUM_PLACES);
    expect(info).toMatchObject({
      title: 'Night Pieces',
      performer: "Björk's Band",
      catalog: '1234567890123',
      tracks: [{ isrc: 'USABC2500001', copy: true }, { preemphasis: true }, { performer: 'Guest' }],
    });
  });

  test('with no cdtrack it is one track, converted and filled out to a sector', async () => {
    writeWav(at('high.wav'), [sine(1000, 96000, 480_100, 0.5)], { rate: 96000 });
    for (const source of [await mixOf('sound(1, "high.wav")\nplaynote(snd=1)'), at('high.wav')]) {
      await writeDiscImage(source, at('high.cue'));
      expect(placesOf(await infoOf('high.cue'))).toEqual([[0, 0, [], 376]]);
      const { buffer, byteOffset, length } = readFileSync(at('high.bin'));
      const expected = sine(1000, 44100, 220_500, 16384);
      for (const side of split(new Int16Array(buffer, byteOffset, length / 2))) {
        expect(worstError(side, (frame) => expected[frame], 500, 220_000)).toBeLessThan(2);
      }
    }
  });

  const long = 'x'.repeat(1600);
  test.each([
    ['cdtrack(at=0)\ncdtrack(at=3.9)', ':3: track 1 lasts 3.91 s, and the least is 4 s'],
    ['cdtrack(at=0)\ncdtrack(at=5, pregap=2)', 'track 1 lasts 3.00 s'],
    ['cdtrack(at=0)\ncdtrack(at=30)', ':4: track 2 starts after the mix ends'],
    ['cdtrack(at=0, index(5, 4))', 'index out of place'],
    ['cdtrack(at=0, isrc="US-ABC-1")', 'write 5 letters or digits and 7 digits'],
    ['disc(title="Альбом")', ':3: CD-TEXT cannot hold А л ь б о м in the title of the disc'],
    [`disc(title="${long}", message="${long}")`, 'the CD-TEXT is too long; cut it by 180'],
    ['playnote(snd=1, at=80:00)', 'the disc holds 79:57:74; cut 23 s'],
    [
      `playnote(snd=1, at=8:00)\n${Array.from({ length: 100 }, (_, n) => `cdtrack(at=${5 * n})\n`).join('')}`,
      'a CD holds 99',
    ],
  ])('rule %#', async (lines, message) => {
    const mix = await mixOf(`sound(1, "album.wav")\nplaynote(snd=1)\n${lines}`);
    await expect(writeDiscImage(mix, at('bad.cue'))).rejects.toThrow(message);
    expect(existsSync(at('bad.bin'))).toBe(false);
  });

  test.each(['cue', 'toc'])('text stays text in a .%s file', async (extension) => {
    const titles = ['No. 4 "Fantaisie" op. 66', 'ends in \\', '" TRACK 02 AUDIO // $(rm) <b>'];
    const lines = titles.map(
      (title, n) => `cdtrack(at=${5 * n}, title="${title.replaceAll('"', '""')}")`,
    );
    const mix = await mixOf(
      [
        'sound(1, "album.wav")',
        'playnote(snd=1)',
        'disc(composer="Burnin’ Dvořák")',
        ...lines,
      ].join('\n'),
    );
    const warnings = [];
    await writeDiscImage(mix, at(`text.${extension}`), {
      onWarning: (warning) => warnings.push(warning),
    });
    expect((await infoOf(`text.${extension}`)).tracks.map(({ title }) => title)).toEqual(titles);
    expect(warnings).toEqual([expect.stringContaining('as "Burnin\' Dvorák"')]);
  });

  test('an image never replaces its own audio', () => {
    put('self.qrt', 'sound(1, "album.wav")\nplaynote(snd=1)');
    expect(qrt(['cd', 'image', 'self.qrt', '-o', 'album.toc']).stderr).toMatch(
      'one of the sources',
    );
  });
});

describe('cue sheets', () => {
  test('quotes run from the first to the last, or to the end of the line', async () => {
    const info = await infoOf(
      'q.cue',
      'title "No. 4 "Fantaisie" op. 66"\r\n\tPerformer  Two Words\r\n',
      SHEET,
      '\x1a',
    );
    expect([info.title, info.performer]).toEqual(['No. 4 "Fantaisie" op. 66', 'Two Words']);
  });

  test.each([
    ['Caf\xe9 \x96 Don\x92t', 'Café – Don’t'],
    ['\x93\xc7a\x94', '“Ça”'],
    ['\xc0\xeb\xfc\xe1\xee\xec \xe8 \xff', 'Альбом и я'],
    ['\x95\x5c\x8e\x86\x82\xcc\x89\xcc', '表紙の歌'],
    ['\x95\x5c', '表'],
  ])('the code page of title %#', async (bytes, title) => {
    expect((await infoOf('page.cue', `TITLE "${bytes}"\n`, SHEET)).title).toBe(title);
  });

  test('the user can name the code page', async () => {
    const image = put('greek.cue', 'TITLE "\xc1\xe8\xde\xed\xe1"\n', SHEET);
    expect((await discInfo({ image, encoding: 'windows-1253' })).title).toBe('Αθήνα');
  });

  test('PREGAP and POSTGAP move the tracks after them', async () => {
    put('long.bin', Buffer.alloc(6000 * SECTOR));
    const second =
      'POSTGAP 00:00:10\nTRACK 02 AUDIO\nPREGAP 00:02:00\nINDEX 01 01:06:19\nINDEX 02 01:10:00\n';
    expect(placesOf(await infoOf('gap.cue', SHEET.replace('a.bin', 'long.bin'), second))).toEqual([
      [0, 0, [], 4979],
      [4979, 5129, [5410], 6160],
    ]);
  });

  test('a second session lies 11,400 sectors on, through a drive and a copy too', async () => {
    put('extra.iso', Buffer.alloc(400 * 2048, 7));
    put(
      'extra.cue',
      SHEET,
      'REM SESSION 02\nFILE "extra.iso" BINARY\nTRACK 02 MODE1/2048\nINDEX 01 00:00:00\n',
    );
    await writeDiscImage(at('extra.cue'), at('extra2.cue'));
    const infos = [
      await infoOf('extra.cue'),
      await infoOf('extra2.cue'),
      await discInfo({ device: at('extra2.cue') }),
    ];
    for (const info of infos) {
      expect(placesOf(info)).toEqual([
        [0, 0, [], 1500],
        [12900, 12900, [], 13300],
      ]);
      expect(info.musicbrainzId).toBe((await infoOf('alone.cue', SHEET)).musicbrainzId);
    }
  });

  test.each([
    [`${SHEET}INDEX 01 00:09:00`, ':4: INDEX 01 is out of order'],
    [`${SHEET}TRACK 02 AUDIO\nINDEX 01 05:00:00`, ':5: 05:00:00 is past the end of a.bin'],
    [`${SHEET}TRACK 02 AUDIO`, ':4: track 2 has no INDEX 01'],
    [`${SHEET}INDX 02 00:01:00`, ':4: "INDX" is not a command'],
    [`${SHEET}FILE "gone.wav" WAVE`, /:4: cannot read .*gone.wav: no such file/],
    ['', 'it has no TRACK'],
  ])('fault %# names its line', (text, message) =>
    expect(infoOf('fault.cue', text)).rejects.toThrow(message),
  );

  test('an edit to a title counts, though the text file has the old one', async () => {
    await writeDiscImage(await mixOf(ALBUM_SCRIPT), at('edit.cue'));
    const edited = readFileSync(at('edit.cue'), 'latin1').replace('Night', 'Day');
    expect((await infoOf('edit.cue', edited)).title).toBe('Day Pieces');
  });

  test('a data file may be compressed', async () => {
    put('zipped.bin.gz', gzipSync(ALBUM_AUDIO, { level: 1 }));
    await writeDiscImage(
      put('zipped.cue', SHEET.replace('a.bin', 'zipped.bin')),
      at('unzipped.cue'),
    );
    hasAlbumAudio('unzipped.bin');
  });
});

test("Nero's older format, written track-at-once", async () => {
  const [first, second] = [noiseSectors(300), noiseSectors(310, 2)];
  const entries = be32(0, first.length, 7, 0, 0, first.length, second.length, 7, 300, 0);
  const footer = bytesOf('ETNF', be32(40), entries, 'END!', be32(0), 'NERO', be32(610 * SECTOR));
  expect(placesOf(await infoOf('old.nrg', first, second, footer))).toEqual([
    [0, 0, [], 300],
    [300, 450, [], 760],
  ]);
});

describe('CD-TEXT', () => {
  const tracks = [1, 2, 3].map((number) => ({ number }));

  test('has the CRC of the standard', () =>
    expect(withCrc(Buffer.from('123456789')).subarray(9)).toEqual(be16(0xce3c)));

  test('ends every string, empty ones too', () => {
    const packs = encodeCdText({
      tracks,
      text: [{ language: 9, fields: { 1: { title: 'Twelve bytes' }, 3: { title: 'c' } } }],
    });
    expect(packs.toString('latin1', 0, 16)).toBe('\x80\x00\x00\x00\0Twelve byte');
    expect(packs.toString('latin1', 18, 34)).toBe('\x80\x01\x01\x0bs\0\0c\0\0\0\0\0\0\0\0');
  });

  test('eight languages and every field make the round trip', () => {
    const words = (letters) =>
      fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 30 });
    const block = (letters) => {
      const own = {
        title: words(letters),
        performer: words(letters),
        message: words(letters),
        code: words('AB12'),
      };
      const disc = fc.record({
        ...own,
        discId: words('X1'),
        genre: words('ab'),
        closedInfo: words('ab'),
        songwriter: own.title,
        composer: own.title,
        arranger: own.title,
      });
      const track = fc.record(own, { requiredKeys: ['title'] });
      const fields = fc.record({ 0: disc, 1: track, 2: track, 3: track }, { requiredKeys: [0] });
      return fc.record({
        language: fc.nat(127),
        genreCode: fc.integer({ min: 1, max: 28 }),
        fields,
      });
    };
    const text = fc.array(fc.oneof(block('aZ é"\\ÿ'), block('表紙のカナ')), {
      minLength: 1,
      maxLength: 8,
    });
    fc.assert(
      fc.property(
        text,
        (blocks) =>
          void expect(decodeCdText(encodeCdText({ tracks, text: blocks }), [])).toEqual(blocks),
      ),
    );
  });

  test('a tab repeats the last string, and a bad pack costs only itself', () => {
    const pack = (head, payload) => withCrc(bytesOf(head, payload.padEnd(12, '\0')));
    const damaged = pack('\x80\x00\x02\x00', 'lost').fill(1, 4, 5);
    const packs = bytesOf(
      pack('\x81\x00\x00\x00', 'A\0B\0\t\0'),
      pack('\x80\x70\x01\x00', 'junk'),
      damaged,
    );
    const warnings = [];
    expect(decodeCdText(packs, warnings)[0].fields).toEqual({
      0: { performer: 'A' },
      1: { performer: 'B' },
      2: { performer: 'B' },
    });
    expect(warnings).toEqual([expect.stringContaining('2 of 3')]);
  });
});
