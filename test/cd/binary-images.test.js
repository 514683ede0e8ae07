import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { withCrc } from '../../src/cd/text/pack.ts';
import { burnDisc, discInfo, ripCd, writeDiscImage } from '../../src/index.ts';
import { b6tOf, cdiOf, mdsOf } from '../support/disc-images.js';
import {
  audioOfWav,
  filesIn,
  noiseSectors,
  placesOf,
  SECTOR,
  sectorsOf,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { bytesOf, le16, le32 } from '../support/soundfiles.js';

const { at } = scratchFolder();
const put = filesIn(at);
const AUDIO = noiseSectors(640);
const FILES = noiseSectors(20, 2).subarray(0, 20 * 2048);
const silence = (count, stride = SECTOR) => Buffer.alloc(count * stride);
const withSubchannel = (first, end) =>
  Buffer.concat(
    Array.from({ length: end - first }, (_, n) => [
      sectorsOf(AUDIO, first + n, first + n + 1),
      Buffer.alloc(96, 0x55),
    ]).flat(),
  );

const SONGS = [
  {
    number: 1,
    control: 2,
    mode: 0,
    stride: SECTOR,
    marks: [-150, 10, 310],
    data: bytesOf(silence(150), sectorsOf(AUDIO, 0, 310)),
  },
  {
    number: 2,
    control: 1,
    mode: 0,
    stride: 2448,
    marks: [310, 340, 400, 640],
    data: withSubchannel(310, 640),
    isrc: 'USABC2500002',
  },
];
/** An Enhanced CD's second session, 11,400 sectors on. */
const EXTRA = [
  {
    number: 3,
    control: 4,
    mode: 1,
    stride: 2048,
    marks: [11_890, 12_040, 12_060],
    data: bytesOf(silence(150, 2048), FILES),
  },
];
const CODES = {
  catalog: '1234567890123',
  packs: withCrc(bytesOf(Buffer.from([0x80, 0, 0, 0]), 'Disc\0One\0To\0')),
};

const BUILDERS = {
  mds: (sessions) => mdsOf(sessions),
  cdi: (sessions) => cdiOf(sessions, CODES),
  b6t: (sessions) => b6tOf(sessions, 'E:\\Images\\DISC.B6I', CODES),
};
function save(type, { layout, data }) {
  if (type === 'cdi') return put('disc.cdi', data, layout);
  put(type === 'mds' ? 'disc.mdf' : 'disc.b6i', data);
  return put(`disc.${type}`, layout);
}
async function audioOf(image) {
  await writeDiscImage(image, at('copy.cue'));
  return readFileSync(at('copy.bin'));
}

describe.each(Object.keys(BUILDERS))('%s', (type) => {
  const build = BUILDERS[type];

  test('an Enhanced CD is described and ripped', async () => {
    const image = save(type, build([SONGS, EXTRA]));
    const info = await discInfo({ image });
    expect(placesOf(info)).toEqual([
      [0, 10, [], 310],
      [310, 340, type === 'cdi' ? [400] : [], 640],
      [12_040, 12_040, [], 12_060],
    ]);
    expect(info.tracks).toMatchObject([
      { session: 1, mode: 'audio', copy: true, preemphasis: false },
      { session: 1, preemphasis: true, isrc: type === 'cdi' ? 'USABC2500002' : undefined },
      { session: 2, mode: 'mode1' },
    ]);
    if (type !== 'mds') expect(info).toMatchObject({ catalog: CODES.catalog, title: 'Disc' });
    expect(info.warnings).toEqual([]);

    await ripCd(at(type), { device: image, span: '2-3' });
    const ripped = (extension) =>
      readFileSync(
        at(
          type,
          readdirSync(at(type)).find((name) => name.endsWith(extension)),
        ),
      );
    expect(audioOfWav(ripped('.wav')).equals(sectorsOf(AUDIO, 340))).toBe(true);
    expect(ripped('.iso').equals(FILES)).toBe(true);
  });

  test('an audio CD is burned, with its pregaps', async () => {
    await burnDisc(save(type, build([SONGS])), { device: `virtual:${at(`${type}-burnt.cue`)}` });
    expect(readFileSync(at(`${type}-burnt.bin`)).equals(AUDIO)).toBe(true);
  });

  const second = (changes) => build([[SONGS[0], { ...SONGS[1], ...changes }]]);
  test.each([
    [
      'data that is one byte short',
      () => ({ ...second(), data: second().data.subarray(1) }),
      /needs? \d+ bytes/,
    ],
    [
      'a description that is cut',
      () => ({ ...second(), layout: second().layout.subarray(0, 300) }),
      /no room|cut/,
    ],
    ['another kind of file', () => ({ ...second(), layout: Buffer.alloc(300) }), /it is not/],
    [
      'tracks that overlap',
      () => second({ marks: [300, 330, 630] }),
      /track 2 starts at LBA 300|stored twice/,
    ],
    [
      'a hole between tracks',
      () => second({ marks: [320, 350, 650] }),
      /track 2 starts at LBA 320, but the one before ends at 310/,
    ],
    [
      'audio in short sectors',
      () => second({ stride: 2048, data: silence(330, 2048) }),
      /track 2 is audio, which has no sectors of 2048/,
    ],
    ['audio with the flag of data', () => second({ control: 4 }), /track 2 is called both/],
  ])('%s is refused', async (_, make, message) => {
    const image = save(type, make());
    const error = await discInfo({ image }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).toContain(`cannot read ${image}: `);
  });
});

test.each([
  ['mds', 16, Buffer.from([2]), 'it is MDS version 2'],
  ['mds', 18, le16(0x10), 'not the image of a CD'],
  ['mds', 92, le32(641), 'session 1 ends at LBA 641, but its last track at 640'],
  ['mds', 112 + 4 * 80 + 40, le32(SECTOR), 'track 2 is stored over the one before'],
  ['cdi', -8, le32(0x80000004), 'an older form of CDI'],
  ['cdi', -4, le32(1 << 23), 'its description cannot have 8388608 bytes'],
  ['cdi', 77, le32(161), 'the indices of track 1 do not add up'],
  ['b6t', 48, le16(0x10), 'not the image of a CD'],
  ['b6t', 256, le32(40), 'its parts do not add up'],
  ['b6t', 421 + 44, le32(329), 'block 1 cannot have 329 sectors in 807840 bytes'],
  ['b6t', 421 + 40, le32(400), 'no file holds LBA 340, in track 2'],
])('%s with byte %i changed is refused', async (type, offset, bytes, message) => {
  const { layout, data } = BUILDERS[type]([SONGS]);
  layout.subarray(offset).set(bytes);
  await expect(discInfo({ image: save(type, { layout, data }) })).rejects.toThrow(message);
});

test('pregaps that an MDF leaves out are silent, with a warning', async () => {
  const name = Buffer.from('Süß.mdf\0', 'utf16le');
  const { layout, data } = mdsOf([SONGS], { storesPregaps: false, name, isWide: 1 });
  put('Süß.mdf', data);
  const image = put('gaps.mds', layout);
  expect((await discInfo({ image })).warnings).toEqual([
    expect.stringContaining("00:00:10 of track 1's pregap is not stored"),
    expect.stringContaining("00:00:30 of track 2's pregap is not stored"),
  ]);
  const expected = bytesOf(
    silence(10),
    sectorsOf(AUDIO, 10, 310),
    silence(30),
    sectorsOf(AUDIO, 340),
  );
  expect((await audioOf(image)).equals(expected)).toBe(true);
});

test('B5T and a gzipped CDI are read, and bare data names its description', async () => {
  const [five, cdi] = [b6tOf([SONGS], 'five.b5i'), cdiOf([SONGS])];
  await expect(audioOf(put('five.b5i', five.data))).rejects.toThrow('give the .b5t file');
  await expect(audioOf(put('alone.mdf', five.data))).rejects.toThrow('give the .mds file');
  expect((await audioOf(put('five.B5T', five.layout))).equals(AUDIO)).toBe(true);
  const zipped = put('small.cdi.gz', gzipSync(bytesOf(cdi.data, cdi.layout), { level: 1 }));
  expect((await audioOf(zipped)).equals(AUDIO)).toBe(true);
});
