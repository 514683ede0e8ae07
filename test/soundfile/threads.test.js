// Work that is shared among threads, or that goes round the mixer, changes no sample.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert, renderStems, renderToFile, renderTracks } from '../../src/index.ts';
import { codedFileOf } from '../../src/soundfile/decoding/coded-files.ts';
import { renumberFrame } from '../../src/soundfile/encoding/flac-renumber.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { crcOf, crcTable } from '../../src/system/crc.ts';
import { noise, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, mixOf } = scratchFolder();
const FRAMES = 900_001;
const isSame = (a, b) => readFileSync(a).equals(readFileSync(b));
const ALBUM = [
  'sound(1, "long.wav")',
  'playnote(snd=1, track=1, dur=3, gain=0.4)',
  'playnote(snd=1, track=2, skip=5, dur=2, gain=0.4)',
  'cdtrack(at=0)\ncdtrack(at=1)\ncdtrack(at=2.2)',
].join('\n');

beforeAll(() => {
  writeWav(at('long.wav'), [noise(FRAMES, 1, 0.99), noise(FRAMES, 2, 0.1)]);
});

describe.skipIf(lacks('ffmpeg'))('encoding', () => {
  test.each([16, 24])('%i-bit FLAC of several runs is one file for any threads', async (bits) => {
    const mix = await mixOf('sound(1, "long.wav")\nplaynote(snd=1, gain=0.9)');
    await renderToFile(mix, at('plain.wav'), { bits });
    for (const threads of [1, 3]) await renderToFile(mix, at(`${threads}.flac`), { bits, threads });
    expect(isSame(at('1.flac'), at('3.flac'))).toBe(true);
    ffmpeg('-err_detect', 'crccheck+explode', '-xerror', '-i', at('3.flac'), '-f', 'null', '-');
    await convert(at('3.flac'), at('back.raw'), { bits });
    await convert(at('plain.wav'), at('plain.raw'), { bits });
    expect(isSame(at('back.raw'), at('plain.raw'))).toBe(true);
  });

  describe.each([
    ['tracks', renderTracks, 3],
    ['stems', renderStems, 2],
  ])('%s', (name, render, count) => {
    test.each(['flac', 'mp3', 'ogg', 'opus'])('as %s, for any threads', async (format) => {
      const mix = await mixOf(ALBUM);
      const [one, four] = [1, 4].map((threads) => at(`${name}-${format}-${threads}`));
      const shares = [];
      await render(mix, one, { format, threads: 1 });
      await render(mix, four, { format, threads: 4, onProgress: (share) => shares.push(share) });
      expect(shares).toEqual(shares.toSorted((a, b) => a - b));
      expect(shares.at(-1)).toBe(1);
      expect(readdirSync(four)).toHaveLength(count);
      for (const file of readdirSync(one)) {
        const [a, b] = [one, four].map((folder) => join(folder, file));
        // An Ogg stream has a random serial number.
        if (format === 'flac' || format === 'mp3') expect(isSame(a, b)).toBe(true);
        else {
          for (const path of [a, b]) await convert(path, `${path}.raw`, { bits: '32f' });
          expect(isSame(`${a}.raw`, `${b}.raw`)).toBe(true);
        }
      }
    });
  });

  test('no track appears if the mix fails after it', async () => {
    writeFileSync(at('cut.wav'), readFileSync(at('long.wav')));
    const mix = await mixOf('sound(1, "cut.wav")\nplaynote(snd=1)\ncdtrack(at=0)\ncdtrack(at=1)');
    writeFileSync(at('cut.wav'), readFileSync(at('long.wav')).subarray(0, 3_000_000));
    await expect(renderTracks(mix, at('failed'), { format: 'mp3' })).rejects.toThrow(/cut\.wav/);
    expect(readdirSync(at('failed'))).toEqual([]);
  });
});

test.each([127, 128, 2047, 2048, 65_535, 65_536, 2 ** 21, 2 ** 26])('FLAC frame %i', (number) => {
  const [crc8, crc16] = [crcTable(8, 0x07), crcTable(16, 0x8005)];
  // This header states both its length and its rate, after its number.
  const header = [0xff, 0xf8, 0x7d, 0x18, 5, 1, 2, 3, 4];
  const unchecked = Uint8Array.of(...header, crcOf(crc8, header), ...Array(999).keys());
  const crc = crcOf(crc16, unchecked);
  const target = new Uint8Array(1100);
  const byteCount = renumberFrame(Uint8Array.of(...unchecked, crc >> 8, crc), number, target);
  const [lead, ...tail] = target.subarray(4, 5 + byteCount - unchecked.length - 2);
  expect(Math.clz32(~(lead << 24))).toBe(tail.length && tail.length + 1);
  const first = lead & (0x7f >> (tail.length && tail.length + 1));
  expect(tail.reduce((sum, byte) => sum * 64 + (byte & 63), first)).toBe(number);
  expect(crcOf(crc8, target.subarray(0, 10 + tail.length))).toBe(0);
  expect(crcOf(crc16, target.subarray(0, byteCount))).toBe(0);
});

describe.skipIf(lacks('ffmpeg'))('decoding', () => {
  test.each([
    ['flac', 16],
    ['flac', 24],
    ['mp3', 16],
    ['mp3', 24],
    ['m4a', '32f'],
  ])('a whole %s at %s bits is what the mixer makes, and is not cached', async (type, bits) => {
    const name = `whole${bits}.${type}`;
    ffmpeg('-i', at('long.wav'), at(name));
    const direct = [];
    for (const threads of [1, 3])
      direct.push(...(await convert(at(name), at(`${threads}.raw`), { bits, threads })).files);
    const { layout } = await openSoundfile(at(name));
    expect(existsSync(`${layout.path}.0`)).toBe(false);
    const mix = await mixOf(`sound(1, "${name}")\nplaynote(snd=1)`);
    const { peak, clipping } = await renderToFile(mix, at('mixed.raw'), { bits });
    for (const report of direct) {
      expect(isSame(report.path, at('mixed.raw'))).toBe(true);
      expect([report.peak, report.clipping]).toEqual([peak, clipping]);
    }
  });

  test('an even MP4 track is the same from its tables as from mediabunny', async () => {
    ffmpeg('-stream_loop', '1', '-i', at('long.wav'), at('even.m4a'));
    const fragments = ['-movflags', 'frag_keyframe+delay_moov', '-frag_duration', '1000000'];
    ffmpeg('-i', at('even.m4a'), '-c', 'copy', ...fragments, at('fragments.m4a'));
    const decoders = [];
    for (const name of ['even', 'fragments']) {
      const { layout } = await openSoundfile(at(`${name}.m4a`));
      decoders.push(codedFileOf(layout).audio.parts[0].decoder);
      await convert(at(`${name}.m4a`), at(`${name}.raw`), { bits: '32f' });
    }
    expect(decoders).toEqual(['mp4-table', 'mp4']);
    const [even, other] = ['even', 'fragments'].map((name) =>
      readFileSync(at(`${name}.raw`)).subarray(0, 8 * 2 * (FRAMES - 1024)),
    );
    expect(even.equals(other)).toBe(true);
  });
});
