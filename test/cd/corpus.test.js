// Public layouts, CD-TEXT, drive replies and images, against the answers that come with them.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildSector, userDataOf } from '../../src/cd/data-sector.ts';
import { discIds } from '../../src/cd/disc-ids.ts';
import { parseCue } from '../../src/cd/image/cue/parse-cue.ts';
import { readCue } from '../../src/cd/image/cue/read-cue.ts';
import { parseInf } from '../../src/cd/image/inf.ts';
import { readLayoutText } from '../../src/cd/image/layout-text.ts';
import { readToc } from '../../src/cd/image/toc/read-toc.ts';
import { parseFullToc, parsePlainToc } from '../../src/cd/mmc/read-disc.ts';
import { TrackChecksums } from '../../src/cd/rip/checksums.ts';
import { qFrameAt } from '../../src/cd/subchannel.ts';
import { decodeCdText } from '../../src/cd/text/decode.ts';
import { encodeCdText } from '../../src/cd/text/encode.ts';
import { discInfo, ripCd, writeDiscImage } from '../../src/index.ts';
import { floatsOf } from '../support/audio.js';
import { audioOfWav, placesOf, SECTOR, sectorsOf } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { CORPUS } from '../support/tools.js';

const { at } = scratchFolder();
const path = (name) => join(CORPUS, name);
const bytes = (name) => readFileSync(path(name));
const json = (name) => (CORPUS ? JSON.parse(bytes(name)) : {});
const named = (pattern) =>
  (CORPUS ? readdirSync(CORPUS, { recursive: true }) : []).filter((name) => pattern.test(name));
const sectors = (clock) =>
  clock.split(':').reduce((sum, part, place) => sum + part * [4500, 75, 1][place], 0);

/** The audio is not in the corpus, so `lengthOf` says how many sectors each file has. */
async function layout(name, lengthOf = () => 900_000) {
  const open = async (written) => ({
    sourcePath: written,
    offset: 0,
    byteCount: lengthOf(written) * SECTOR,
  });
  const context = { name, warnings: [], open };
  return (
    await (name.endsWith('.toc') ? readToc : readCue)(await readLayoutText(path(name), []), context)
  ).disc;
}

describe.skipIf(!CORPUS)('the corpus', () => {
  test.each(named(/\.(cue|toc)$/))(
    '%s is read, or refused with its line if it is bad',
    async (name) => {
      if (/^(bad-|frame-75|hundredths)/.test(basename(name)))
        await expect(layout(name)).rejects.toThrow(/\.(cue|toc):\d+: /);
      else expect((await layout(name)).tracks.length).toBeGreaterThan(0);
    },
  );

  test.each(named(/\.showtoc$/))('%s', async (name) => {
    const disc = await layout(name.replace('gold/', '').replace('showtoc', 'toc'));
    const [head, ...reports] = bytes(name)
      .toString()
      .split(/^TRACK/m);
    const numbers = (text, word) =>
      [...text.matchAll(new RegExp(`${word} +[\\d:]+\\( *(\\d+)`, 'g'))].map(([, n]) => Number(n));
    const titles = (text) =>
      [...text.matchAll(/TITLE +"(.*)"/g)].map(([, title]) => title.replace(/\\(.)/g, '$1'));
    const titlesOf = (number) => disc.text.flatMap(({ fields }) => fields[number]?.title ?? []);
    expect([disc.catalog, titlesOf(0)]).toEqual([/NUMBER: (\d+)/.exec(head)?.[1], titles(head)]);
    expect(
      disc.tracks.map((track) => ({ ...track, titles: titlesOf(track.number) })),
    ).toMatchObject(
      reports.map((report) => ({
        pregapLba: numbers(report, 'START')[0] - (numbers(report, 'PREGAP')[0] ?? 0),
        startLba: numbers(report, 'START')[0],
        indexLbas: numbers(report, 'INDEX +\\d'),
        endLba: numbers(report, 'END')[0],
        mode: /Mode (AUDIO|MODE\d)/.exec(report)[1].toLowerCase(),
        isrc: /ISRC (.*)/.exec(report)?.[1].replaceAll(' ', ''),
        copy: report.includes('COPY PERMITTED'),
        preemphasis: /^\s*PRE-EMPHASIS/m.test(report),
        fourChannel: report.includes('FOUR'),
        titles: titles(report),
      })),
    );
  });

  test.each(named(/\.cue\.expected$/))('%s', async (name) => {
    const sheet = parseCue(await readLayoutText(path(name.replace('.expected', '')), []), {
      name,
      warnings: [],
    });
    const known = bytes(name)
      .toString()
      .split(/^\s*\[.*TRACK.*\]/m)
      .slice(1);
    const starts = sheet.files.flatMap(({ written, marks }) =>
      marks.filter(({ index }) => index === 1).map((mark) => ({ ...mark, written })),
    );
    expect(starts).toHaveLength(known.length);
    known.forEach((entry, place) => {
      const field = (key) =>
        new RegExp(`^\\s*${key}\\s*= *(.*?)\\s*$`, 'm').exec(entry)?.[1].replace(/^"(.*)"$/, '$1');
      const { track, sector, written } = starts[place];
      const start = field('INDEX (?:CD )?01');
      expect([written, sector]).toEqual([
        field('INDEX 01 FILE') ?? written,
        start ? sectors(start) : sector,
      ]);
      // Flacon takes a performer off the front of a title, and we keep it whole.
      expect(track.text.title ?? '').toContain(field('TITLE') ?? '');
    });
  });

  test('Russian in three encodings', async () => {
    const [first, ...others] = await Promise.all(named(/ru_.*\.cue$/).map((name) => layout(name)));
    expect(first.text[0].fields[0].title).toBe('Альбом');
    for (const other of others)
      expect([other.text, other.tracks]).toEqual([first.text, first.tracks]);
  });

  test("libcue's sheets", async () => {
    const placesIn = async (name) =>
      placesOf(await layout(`libcue/${name}.cue`, () => 40_000)).map((places) =>
        places.slice(0, 2),
      );
    expect((await layout('libcue/99_tracks.cue')).tracks).toHaveLength(99);
    expect(await placesIn('standard_cue')).toEqual([
      [0, 0],
      [19327, 19327],
    ]);
    expect(await placesIn('multiple_files')).toEqual([
      [0, 0],
      [40_000, 40_028],
    ]);
    expect(await placesIn('multiple_files_pregap')).toEqual([
      [0, 0],
      [40_000, 40_028],
    ]);
    expect(await placesIn('noncompliant')).toEqual([
      [0, 0],
      [12599, 40_000],
    ]);
    expect(await placesIn('single_idx_00')).toEqual([
      [0, 15220],
      [34719, 34869],
    ]);
  });

  test.each(['single', 'corrected', 'currentgap', 'noncompliant', 'leftout'])(
    "EAC's %s style is the disc of its toc file",
    async (style) => {
      const { tracks } = await layout('whipper/surferrosa.toc');
      expect([tracks[0].startLba, tracks[10].startLba, tracks[10].indexLbas]).toEqual([
        32,
        111257,
        [114627],
      ]);
      const lengthOf = (written) => {
        const place = Number(/\\(\d\d)/.exec(written)?.[1]) - 1;
        if (style === 'single') return tracks.at(-1).endLba;
        const { pregapLba, startLba, endLba } = tracks[place];
        if (style === 'corrected') return endLba - pregapLba;
        return (style === 'leftout' ? endLba : (tracks[place + 1]?.startLba ?? endLba)) - startLba;
      };
      expect((await layout(`whipper/surferrosa.eac.${style}.cue`, lengthOf)).tracks).toEqual(
        tracks,
      );
    },
  );

  test.each(['bloc', 'breeders', 'cure'])(
    '%s.toc and its cue sheet have the same starts',
    async (name) => {
      const starts = async (extension) =>
        placesOf(await layout(`whipper/${name}.${extension}`)).map((places) => places.slice(0, 3));
      expect(await starts('cue')).toEqual(await starts('toc'));
    },
  );

  test.each([
    ['bloc', { accurateRipId: '013-001af2de-0105994e-ad0be00d' }],
    ['cure', { accurateRipId: '013-0019d4c3-00fe8924-b90c650d' }],
    ['ladyhawke', { freedbId: 'c60af50d', musicbrainzId: 'KnpGsLhvH.lPrNc1PBL21lb9Bg4-' }],
    ['totbl.fast', { freedbId: '810b7b0b' }],
    ['gentlemen.fast', { freedbId: '810b7b0b' }],
    ['jose', { performer: 'José González' }],
    ['breeders', { title: 'MOUNTAIN BATTLES', discId: 'CADD2803CD' }],
  ])('%s.toc is described without its audio', async (name, known) => {
    const info = await discInfo({ image: path(`whipper/${name}.toc`) });
    expect(info).toMatchObject(known);
    expect(info.warnings[0]).toMatch('data.wav');
  });

  test.each(CORPUS ? json('disc-ids/vectors.json') : [])('the IDs of $name', (known) => {
    const offsets = [
      ...known.audio_offsets,
      ...(known.data_track_offset ? [known.data_track_offset] : []),
    ];
    const tracks = offsets.map((offset, place) => ({
      number: place + 1,
      mode: place < known.audio_offsets.length ? 'audio' : 'mode1',
      startLba: offset - 150,
      endLba: (offsets[place + 1] ?? known.leadout) - 150,
    }));
    const { musicbrainzId, freedbId, accurateRipId } = discIds({ tracks });
    const ours = { musicbrainz: musicbrainzId, freedb: freedbId, accuraterip: accurateRipId };
    expect({ ...ours, ...known }).toMatchObject(ours);
  });

  test.each(Object.entries(json('mmc-responses/expected.json')))('the reply %s', (name, known) => {
    const reply = bytes(`mmc-responses/${name}`);
    if (name.startsWith('full_toc')) {
      return expect(discIds({ tracks: parseFullToc(reply) })).toMatchObject({
        musicbrainzId: known.musicbrainz,
        freedbId: known.freedb,
      });
    }
    const [{ 0: disc, ...tracks }] = decodeCdText(reply, []).map(({ fields }) => fields);
    expect(Object.values(tracks).map(({ title, code }) => [title, code])).toEqual(
      known.titles.map((title, place) => [title, known.isrcs[place]]),
    );
    expect([disc.discId, disc.code ?? '']).toEqual([known.disc_id, known.upc]);
  });

  test('the plain and the full table of one disc agree', () => {
    expect(parsePlainToc(bytes('mmc-responses/simple_toc_glassworks.bin'))).toEqual(
      parseFullToc(bytes('mmc-responses/full_toc_glassworks.bin')),
    );
  });

  test.each(named(/\.cdt$/))('%s, decoded and encoded again', (name) => {
    const text = decodeCdText(bytes(name), []);
    const languages = bytes(name.replace('.cdt', '.right'))
      .toString()
      .split(/^Language/m)
      .slice(1);
    const keys = { UPC_EAN: 'code', ISRC: 'code', DISC_ID: 'discId' };
    const known = languages.map((language) =>
      language
        .split(/^CD-TEXT for.*/m)
        .slice(1)
        .map((part) =>
          Object.fromEntries(
            [...part.matchAll(/^\s*(?!GENRE_CODE)(\w+): (.+)$/gm)].map(([, key, value]) => [
              keys[key] ?? key.toLowerCase(),
              value,
            ]),
          ),
        )
        .filter((fields) => Object.keys(fields).length > 0),
    );
    expect(text.map(({ fields }) => Object.values(fields))).toMatchObject(known);
    const tracks = Object.keys(text[0].fields)
      .slice(1)
      .map((number) => ({ number: Number(number) }));
    expect(decodeCdText(encodeCdText({ tracks, text }), [])).toEqual(text);
  });

  test("icedax's .inf file", () => {
    expect(parseInf(bytes('inf-files/icedax/audio_01.inf').toString(), 'inf')).toMatchObject({
      number: 1,
      startLba: 0,
      indices: [20440, 30450, 46147, 62802, 71810, 82395],
      nextPregap: 92467,
      isrc: undefined,
      catalog: undefined,
    });
  });

  test.each(Object.entries(json('accuraterip/expected.json')))(
    'the checksums of %s',
    (name, known) => {
      const frames = floatsOf(bytes(`accuraterip/${name}`), Int32Array);
      const ends = [...known.offsets.slice(1).map((lba) => lba * 588), frames.length];
      const results = known.offsets.map((lba, place) => {
        const track = frames.subarray(lba * 588, ends[place]);
        const sums = new TrackChecksums(
          track.length,
          known.skip_edges && place === 0,
          known.skip_edges && place === ends.length - 1,
        );
        sums.add(track.subarray(0, 1000));
        sums.add(track.subarray(1000));
        return [sums.result.accurateRipV1, sums.result.accurateRipV2];
      });
      expect(results).toEqual(known.v1.map((v1, place) => [v1, known.v2[place]]));
    },
  );

  test("libcdio's images, whose sheets misname their files", async () => {
    const info = (name) => discInfo({ image: path(`libcdio/${name}`) });
    expect(await info('cdda.cue')).toMatchObject({
      catalog: '0000010271955',
      leadOutLba: 302,
      tracks: [{ title: 'Soft', copy: true }],
    });
    expect((await info('cdda_4_5.cue')).tracks).toMatchObject([
      { number: 4, startLba: 0 },
      { number: 5, startLba: 150 },
    ]);
    expect(placesOf(await info('p1.cue'))).toEqual([
      [0, 75, [], 150],
      [150, 225, [], 302],
    ]);
    expect((await info('p1.cue')).warnings.join()).toMatch('BOING.BIN is missing');
    expect(await info('p1.nrg')).toMatchObject({
      performer: 'Richard Stallman',
      title: 'Join us now we have the software',
    });
    expect(placesOf(await info('p1.nrg'))).toEqual([
      [0, 150, [], 225],
      [225, 300, [], 302],
    ]);
    await writeDiscImage(path('libcdio/p1.nrg'), at('nero.cue'));
    expect(readFileSync(at('nero.bin')).equals(sectorsOf(bytes('libcdio/p1.nrg'), 150, 452))).toBe(
      true,
    );
  });

  describe('the CloneCD image', () => {
    const PLACES = [
      [0, 0, [], 316],
      [316, 466, [], 541],
      [541, 691, [], 766],
    ];

    test('gives one layout as a sheet, as a .ccd, and from its subchannel alone', async () => {
      cpSync(path('ccd-image'), at('ccd'), { recursive: true });
      cpSync(at('ccd/disc.bin'), at('ccd/disc.img'));
      for (const name of ['disc.cue', 'disc.ccd']) {
        expect(placesOf(await discInfo({ image: at('ccd', name) }))).toEqual(PLACES);
        expect(placesOf(await discInfo({ device: `virtual:${at('ccd', name)}` }))).toEqual(PLACES);
      }
      const bare = bytes('ccd-image/disc.ccd')
        .toString()
        .replace(/\[TRACK.*/s, '');
      for (const extension of ['img', 'sub'])
        cpSync(at(`ccd/disc.${extension}`), at(`ccd/bare.${extension}`));
      writeFileSync(at('ccd/bare.ccd'), bare);
      // The program that made this subchannel starts each pregap a sector late.
      expect(placesOf(await discInfo({ image: at('ccd/bare.ccd') }))).toEqual([
        [0, 0, [], 317],
        [317, 466, [], 542],
        [542, 691, [], 766],
      ]);
    });

    test('has the sectors and the Q that we build', async () => {
      const [bin, sub] = [bytes('ccd-image/disc.bin'), bytes('ccd-image/disc.sub')];
      const disc = await discInfo({ image: path('ccd-image/disc.cue') });
      for (const lba of [0, 16, 20, 100]) {
        const sector = sectorsOf(bin, lba, lba + 1);
        expect(buildSector('mode1', lba, userDataOf(sector).data)).toEqual(sector);
      }
      for (const lba of [0, 315, 466, 467, 765])
        expect(qFrameAt(disc, lba)).toEqual(sub.subarray(96 * lba + 12, 96 * lba + 24));
    });

    test('rips to an ISO and two tracks', async () => {
      const report = await ripCd(at('mixed'), { device: path('ccd-image/disc.cue') });
      expect(report.isGood).toBe(true);
      expect(readFileSync(at('mixed/track01.iso')).toString('latin1', 0x8001, 0x8006)).toBe(
        'CD001',
      );
      expect(
        audioOfWav(readFileSync(at('mixed/track02.wav'))).equals(
          sectorsOf(bytes('ccd-image/disc.bin'), 466, 691),
        ),
      ).toBe(true);
    });
  });
});
