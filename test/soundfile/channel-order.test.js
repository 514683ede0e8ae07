// A file's stated order of channels is obeyed, or there is a warning.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FieldReader } from '../../src/soundfile/base/fields.ts';
import { readIsoOrder } from '../../src/soundfile/base/stated-order.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { scratchFolder } from '../support/scratch.js';
import { be16, be32, byQrt, bytesOf, ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();
let fileCount = 0;

function put(...parts) {
  const path = at(`${fileCount++}`);
  writeFileSync(path, bytesOf(...parts));
  return path;
}

/** Each channel holds its own number, from 1, in sixteenths. */
const numbersOf = (count) => Array.from({ length: count }, (_, channel) => channel + 1);

function caf(count, layout) {
  const chunk = (id, ...parts) => bytesOf(id, be32(0, bytesOf(...parts).length), ...parts);
  return put(
    'caff',
    be16(1, 0),
    chunk('desc', be32(0x40e77000, 0), 'lpcm', be32(0, 2 * count, 1, count, 16)),
    chunk('chan', layout),
    chunk('data', be32(0), be16(...numbersOf(count).map((number) => number << 11))),
  );
}

async function heard(path) {
  const { channelCount, metadata, warnings } = await openSoundfile(path);
  const frame = (await byQrt(path, at('out.raw'))).subarray(0, channelCount);
  return [[...frame].map((sample) => 16 * sample), metadata.channelMask, warnings];
}

const tag = (number, count) => be32((number << 16) | count, 0, 0);
const labels = (...all) => be32(0, 0, all.length, ...all.flatMap((label) => [label, 0, 0, 0, 0]));

test.each([
  ['L C R Ls Rs LFE', tag(123, 6), [1, 3, 2, 6, 4, 5], 0x3f],
  ['C L R', tag(114, 3), [2, 3, 1], 0x7],
  ['L R C LFE Ls Rs Rls Rrs', tag(128, 8), [1, 2, 3, 4, 7, 8, 5, 6], 0x63f],
  ['R L, by labels', labels(2, 1), [2, 1], undefined],
  ['LFE Lsd Rsd C, by labels', labels(4, 10, 11, 3), [4, 1, 2, 3], 0x60c],
  ['discrete channels', tag(147, 3), [1, 2, 3], undefined],
])('CAF with %s', async (_name, layout, numbers, mask) => {
  expect(await heard(caf(numbers.length, layout))).toEqual([numbers, mask, []]);
});

test.each([
  ['an unknown tag', tag(999, 3)],
  ['a tag for more channels', tag(123, 6)],
  ['a speaker twice', labels(1, 1, 2)],
])('%s gets a warning', async (_name, layout) => {
  const warning = expect.stringContaining('channel layout');
  expect(await heard(caf(3, layout))).toEqual([[1, 2, 3], undefined, [warning]]);
});

test("MP4's own layouts are read", () => {
  const read = (...bytes) =>
    readIsoOrder(new FieldReader(Buffer.of(0, 0, 0, 0, 1, ...bytes), true, ''), 3);
  expect(read(3)).toEqual({ channelMask: 0x7, order: [1, 2, 0] });
  expect(read(0, 0, 2, 1)).toEqual({ channelMask: 0x7, order: [0, 2, 1] });
});

describe.skipIf(lacks('ffmpeg'))('files from ffmpeg', () => {
  function make(extension, codec, layout, count) {
    const path = at(`${fileCount++}.${extension}`);
    const levels = numbersOf(count)
      .map((number) => number / 16)
      .join('|');
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      `aevalsrc=${levels}:c=${layout}:d=0.01`,
      '-c:a',
      codec.split(' '),
      path,
    );
    return path;
  }

  test.each([
    ['caf', 'pcm_s16be', '7.1', 8, 0x63f],
    ['aiff', 'pcm_s16be', '7.1', 8, 0x63f],
    ['mov', 'pcm_s16be', '7.1', 8, 0x63f],
    ['mov', 'pcm_s16be', '6.1', 7, 0x70f],
    ['oga', 'flac -metadata WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0xF', '3.1', 4, 0xf],
    ['mka', 'flac', '3.1', 4, 0xf],
  ])('%s with %s keeps %s', async (extension, codec, layout, count, mask) => {
    expect(await heard(make(extension, codec, layout, count))).toEqual([
      numbersOf(count),
      mask,
      [],
    ]);
  });

  test.each(['mov', 'aiff'])('%s in film order', async (extension) => {
    const bytes = readFileSync(make(extension, 'pcm_s24be', '5.1(side)', 6));
    bytes.set(tag(123, 6), bytes.indexOf(tag(121, 6)));
    expect(await heard(put(bytes))).toEqual([[1, 3, 2, 6, 4, 5], 0x3f, []]);
  });
});

test('a Waves impulse response is refused by name', async () => {
  const path = put('wvIR', be32(0), 'ver1fmt ', Buffer.alloc(100));
  await expect(openSoundfile(path)).rejects.toThrow('.wir');
});
