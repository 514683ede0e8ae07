// MPEG audio, Ogg, WavPack, AMR and ADPCM, over several blocks, joined, wrapped and damaged.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { soundfileInfo } from '../../src/index.ts';
import { firstDifference, floatsOf, noise, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import {
  byFfmpeg,
  byQrt,
  bySox,
  bytesOf,
  chunk,
  ffmpeg,
  le16,
  le32,
  riff,
  tool,
} from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();
const decode = (path, options) => byQrt(path, at('decoded'), options);
const warningsOf = async (path) => (await soundfileInfo(path)).warnings;
let fileCount = 0;
const put = (...parts) => {
  const path = at(`joined-${fileCount++}`);
  writeFileSync(path, bytesOf(...parts));
  return path;
};

/** A tone with bursts of noise, so that packets vary in size and in length. */
function music(frameCount, seed) {
  const [tone, hiss] = [sine(220 * seed, 48000, frameCount, 0.3), noise(frameCount, seed)];
  return tone.map((value, frame) => value + hiss[frame] * (frame % 9000 < 700 ? 0.3 : 0.01));
}
const source = (name, frameCount, channelCount) =>
  writeWav(
    at(name),
    Array.from({ length: channelCount }, (_, channel) => music(frameCount, channel + 1)),
    { rate: 48000 },
  );
/** A little over two blocks. */
const LONG = source('long.wav', 280_001, 2);
const SHORT = source('short.wav', 30_001, 2);
const SURROUND = source('surround.wav', 30_001, 6);

function encode(input, extension, options = '') {
  const path = at(`made-${fileCount++}.${extension}`);
  ffmpeg('-i', input, options.split(' ').filter(Boolean), path);
  return path;
}
const bytesMade = (...args) => readFileSync(encode(...args));
const byLibopus = (path) => floatsOf(ffmpeg('-c:a', 'libopus', '-i', path, '-f', 'f32le', '-'));

function expectNear(samples, expected, tolerance) {
  expect(samples.length).toBe(expected.length);
  expect(worstError(samples, (index) => expected[index], 0, samples.length)).toBeLessThanOrEqual(
    tolerance,
  );
}

const ID3 = bytesOf('ID3\x03\0\0\0\0\0\x11TIT2\0\0\0\x06\0\0\0Sweep\0');

describe.skipIf(lacks('ffmpeg', 'sox'))('blocks join without a seam', () => {
  test.each([
    ['mp3', '-q:a 4', 1e-5],
    ['mp3', '-b:a 32k -write_xing 0', 1e-5],
    ['mp3', '-b:a 24k -ar 24000 -af apad=pad_dur=1', 1e-5],
    ['mp3', '-ac 1 -b:a 320k', 1e-5],
    ['wav', '-c:a libmp3lame', 1e-5, true],
    ['mp2', '', 1e-4],
    ['oga', '-c:a flac', 0],
    ['oga', '-c:a flac -frame_size 40000 -page_duration 1', 0],
    ['wv', '-sample_fmt s16p', 0],
    ['wv', '-sample_fmt s32p -ac 1 -ar 37000', 0],
    ['wv', '-sample_fmt fltp', 0],
    ['wav', '-c:a adpcm_ms', 0],
    ['wav', '-c:a adpcm_ima_wav', 0],
    ['aiff', '-c:a adpcm_ima_qt', 0],
    ['w64', '-c:a pcm_s24le', 0],
  ])('%s %s', async (extension, options, tolerance, isPrimingStated) => {
    const path = encode(LONG, extension, options);
    const [samples, expected] = [await decode(path), byFfmpeg(path)];
    // WAV cannot state the encoder's delay, which ffmpeg may guess at.
    expectNear(isPrimingStated ? samples.subarray(-expected.length) : samples, expected, tolerance);
    expect(await warningsOf(path)).toEqual([]);
  });

  test.each(['', '-page_duration 1'])('Vorbis %s', async (options) => {
    const path = encode(LONG, 'ogg', options);
    const samples = await decode(path);
    expect(samples).toHaveLength(2 * 280_001);
    expectNear(samples, bySox(path), 1e-4);
  });

  // The speech codecs never quite forget where they started, if the sound is a steady tone.
  test.each([
    ['-b:a 96k', 2e-4],
    ['-frame_duration 2.5', 2e-4],
    ['-b:a 16k -application voip -frame_duration 60', 0.03],
  ])('Opus %s', async (options, tolerance) => {
    const path = encode(LONG, 'opus', options);
    expectNear(await decode(path), byLibopus(path), tolerance);
    expect(await warningsOf(path)).toEqual([]);
  });

  test('Vorbis copied from WebM, whose times are rounded', async () => {
    const path = encode(encode(LONG, 'webm', '-c:a libvorbis'), 'ogg', '-c copy');
    const [samples, expected] = [await decode(path), bySox(path)];
    expectNear(samples.subarray(0, 550_000), expected.subarray(0, 550_000), 1e-4);
    expect(await warningsOf(path)).toEqual([]);
  });

  test('AMR', async () => {
    tool('sox', LONG, '-r', 8000, '-c', 1, '-C', 7, at('speech.amr-nb'), 'repeat', 3);
    expectNear(await decode(at('speech.amr-nb')), bySox(at('speech.amr-nb')), 0.01);
    expect(await soundfileInfo(at('speech.amr-nb'))).toMatchObject({ rate: 8000, warnings: [] });
  });

  test('MPEG layer 1', async () => {
    // Mono at 32 kHz and 64 kbit/s: four bits for the lowest band, its scale, and twelve samples.
    const frames = Array.from({ length: 400 }, (_, frame) => {
      const bytes = Buffer.alloc(96);
      bytes.set([0xff, 0xff, 0x28, 0xc0, 0x30]);
      bytes.set([0x21, frame % 200, 0x12, 0x34, 0x56, 0x78], 20);
      return bytes;
    });
    const path = put(...frames);
    const expected = floatsOf(
      ffmpeg('-f', 'mp3', '-c:a', 'mp1float', '-i', path, '-f', 'f32le', '-'),
    );
    expectNear(await decode(path), expected, 1e-4);
    expect((await soundfileInfo(path)).encoding).toBe('MP1');
  });
});

describe.skipIf(lacks('ffmpeg', 'sox'))('files that are joined or wrapped', () => {
  test.each([
    ['mp3', ''],
    ['mp3', bytesOf('TAG'.padEnd(128), Buffer.alloc(70_000), 'junk\xff\xfb\x90'.repeat(9))],
    ['ogg', ''],
    ['opus', ID3],
    ['oga', ''],
    ['wv', ''],
  ])('%s twice over is its audio twice over (%#)', async (extension, between) => {
    const once = encode(SHORT, extension);
    const path = put(readFileSync(once), between, readFileSync(once));
    const alone = await decode(once);
    expect(alone).toHaveLength(2 * 30_001);
    expect(firstDifference(await decode(path), Float32Array.from([...alone, ...alone]))).toBe(-1);
    expect(await warningsOf(path)).toEqual([]);
  });

  test('links of different codecs, rates and channels', async () => {
    const path = put(bytesMade(SHORT, 'ogg', '-ar 24000 -ac 1 -t 0.5'), bytesMade(SHORT, 'opus'));
    const shape = { rate: 48000, channelCount: 2, frameCount: 24_000 + 30_001, warnings: [] };
    expect(await soundfileInfo(path)).toMatchObject({ ...shape, encoding: 'Vorbis and Opus' });
  });

  test('a link that cannot be decoded is named', async () => {
    const path = put(bytesMade(SHORT, 'ogg'), bytesMade(SHORT, 'spx'));
    expect(await warningsOf(path)).toEqual([expect.stringContaining('Speex')]);
  });

  test('Vorbis beside Theora, and Theora alone', async () => {
    const video = '-f lavfi -i testsrc=d=0.6:s=32x32';
    const samples = await decode(encode(SHORT, 'ogv', `${video} -c:a libvorbis`));
    expect(firstDifference(samples, await decode(encode(SHORT, 'ogg')))).toBe(-1);
    await expect(soundfileInfo(encode(SHORT, 'ogv', `${video} -an`))).rejects.toThrow('no audio');
  });

  test.each(['wav', 'aiff', 'w64', 'ogg', 'wv'])('an ID3 tag before %s', async (extension) => {
    const plain = encode(SHORT, extension);
    const path = put(ID3, readFileSync(plain));
    expect(firstDifference(await decode(path), await decode(plain))).toBe(-1);
    expect(await soundfileInfo(path)).toMatchObject({ tags: { title: 'Sweep' }, warnings: [] });
  });

  test('padding and junk before an MP3', async () => {
    const plain = encode(SHORT, 'mp3', '-id3v2_version 0');
    const path = put(ID3, Buffer.alloc(2e6), 'junk'.repeat(30_000), readFileSync(plain));
    expect(firstDifference(await decode(path), await decode(plain))).toBe(-1);
    expect(await warningsOf(path)).toEqual([]);
  });

  test('free format', async () => {
    // At 48 kHz and 128 kbit/s every frame is 384 bytes long.
    const plain = encode(LONG, 'mp3', '-b:a 128k -id3v2_version 0 -write_xing 0');
    const bytes = readFileSync(plain).map((byte, place) => (place % 384 === 2 ? byte & 15 : byte));
    expectNear(await decode(put(bytes)), byFfmpeg(plain), 1e-5);
  });

  test('Wave64 from a pipe', async () => {
    const path = put(ffmpeg('-i', SHORT, '-t', 0.5, '-f', 'w64', '-'));
    expect(await soundfileInfo(path)).toMatchObject({ container: 'Wave64', frameCount: 24_000 });
  });

  test('WavPack keeps 32 bits, six channels and its tags', async () => {
    const wide = encode(SURROUND, 'wav', '-af volume=0.9:precision=double -c:a pcm_s32le');
    const path = encode(wide, 'wv', '-bits_per_raw_sample 32 -metadata title=Étude');
    const words = floatsOf(ffmpeg('-i', path, '-f', 's32le', '-'), Int32Array);
    const expected = Float64Array.from(words, (word) => word / 2 ** 31);
    expect(firstDifference(await decode(path, { bits: '32' }), expected)).toBe(-1);
    expect(await soundfileInfo(path)).toMatchObject({
      channelMask: 0x3f,
      tags: { title: 'Étude' },
    });
  });
});

describe.skipIf(lacks('ffmpeg'))('damage', () => {
  test.each(['mp3', 'ogg', 'opus', 'oga', 'wv'])('%s that is cut off', async (extension) => {
    const whole = encode(LONG, extension);
    const bytes = readFileSync(whole);
    const path = put(bytes.subarray(0, Math.floor(bytes.length * 0.7)));
    const part = await decode(path);
    expect(part.length).toBeGreaterThan(280_000);
    expect(firstDifference(part, (await decode(whole)).subarray(0, part.length))).toBe(-1);
    expect(await warningsOf(path)).toEqual([expect.stringContaining('shorter')]);
  });

  test('an MP3 with more frames than it states gives them all', async () => {
    const untagged = bytesMade(SHORT, 'mp3', '-id3v2_version 0 -write_xing 0');
    const info = await soundfileInfo(put(bytesMade(SHORT, 'mp3'), untagged));
    expect(info.frameCount).toBeGreaterThan(2 * 30_001);
    expect(info.warnings).toEqual([expect.stringContaining('longer')]);
  });

  test.each(
    ['ogg', 'oga', 'wv'].flatMap((extension) => [
      [extension, 'overwritten', Buffer.alloc(9000, 0x55)],
      [extension, 'missing', ''],
    ]),
  )('%s keeps its time after bytes that are %s', async (extension, _how, filling) => {
    const whole = encode(LONG, extension);
    const bytes = readFileSync(whole);
    const place = Math.floor(bytes.length * 0.3);
    const path = put(bytes.subarray(0, place), filling, bytes.subarray(place + 9000));
    const [samples, expected] = [await decode(path), await decode(whole)];
    expect(samples.length).toBe(expected.length);
    expectNear(samples.subarray(-150_000), expected.subarray(-150_000), 0);
    expect(await warningsOf(path)).toEqual([expect.stringContaining('damaged')]);
  });
});

test.each([
  ['low bytes, with the sign extended', [0x200000, -0x400000, 1]],
  ['low bytes, with nothing above', [0x200000, 0xc00000, 1]],
  ['high bytes', [0x20000000, -0x40000000, 0x100]],
])('24 bits of 32 in the %s', async (_name, words) => {
  const format = chunk('fmt ', le16(1, 1), le32(44100, 176400), le16(4, 24));
  const path = put(riff(format, chunk('data', le32(...words))));
  expect([...(await decode(path))]).toEqual([0.25, -0.5, 2 ** -23]);
});
