import {
  appendFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { QrtError, soundfileInfo } from '../../src/index.ts';
import { firstDifference, noise, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import {
  byFfmpeg,
  byQrt,
  bytesOf,
  chunk,
  ffmpeg,
  fmtChunk,
  le16,
  le32,
  riff,
  tool,
} from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, render, mixOf, qrt } = scratchFolder();
const decode = (path, options) => byQrt(path, at('decoded'), options);
const put = (name, ...parts) => {
  writeFileSync(at(name), bytesOf(...parts));
  return at(name);
};
const tones = (count) =>
  Array.from({ length: count }, (_, i) =>
    sine(count > 2 ? 60 + 20 * i : 900 + 500 * i, 48000, 24000, 0.3),
  );
const STEREO = writeWav(at('stereo.wav'), tones(2), { rate: 48000 });
const SURROUND = writeWav(at('surround.wav'), tones(6), { rate: 48000 });

/** File names and ffmpeg's codecs. Each is lossless, or decodes the same everywhere. */
const EXACT = [
  ...['u8', 's16le', 's24le', 'f32le', 'f64le', 'alaw', 'mulaw'].map((c) => ['wav', `pcm_${c}`]),
  ...['s8', 's16be', 's24be', 's16le', 'f32be', 'alaw'].map((c) => ['aiff', `pcm_${c}`]),
  ...['s8', 's24be', 'f64be', 'mulaw'].map((c) => ['au', `pcm_${c}`]),
  ...['s16le', 's24be', 'f32le', 'mulaw'].map((c) => ['caf', `pcm_${c}`]),
  ...['s16le', 'f32le'].map((c) => ['sf', `pcm_${c}`]),
  ['wav', 'adpcm_ms'],
  ['wav', 'adpcm_ima_wav'],
  ['aiff', 'adpcm_ima_qt'],
  ['caf', 'adpcm_ima_qt'],
  ['flac', 'flac'],
  ['oga', 'flac'],
  ['m4a', 'alac'],
  ['caf', 'alac'],
  ['wv', 'wavpack'],
];
const LOSSY = [
  ['mp3', 'libmp3lame'],
  ['ogg', 'libvorbis'],
  ['opus', 'libopus'],
  ['m4a', 'aac'],
];

function encode(extension, codec, source = STEREO, ...options) {
  const path = at(`${codec}.${extension}`);
  ffmpeg('-i', source, '-c:a', codec, '-metadata', 'title=Étude', options, path);
  return path;
}

describe.skipIf(lacks('ffmpeg', 'sox'))('files that ffmpeg and sox write', () => {
  test.each(EXACT)('%s with %s decodes as ffmpeg decodes it', async (extension, codec) => {
    const path = encode(extension, codec);
    expect(firstDifference(await decode(path), byFfmpeg(path))).toBe(-1);
    const { tags, warnings } = await soundfileInfo(path);
    expect(warnings).toEqual([]);
    if (extension !== 'sf') expect(tags.title).toBe('Étude');
  });

  test.each(LOSSY)(
    '%s with %s has the length and timing of its source',
    async (extension, codec) => {
      const path = encode(extension, codec, STEREO, '-b:a', '256k');
      const [samples, source] = [await decode(path), byFfmpeg(STEREO)];
      expect(samples).toHaveLength(source.length);
      expect(worstError(samples, (index) => source[index], 4000, 44000)).toBeLessThan(0.03);
      expect((await soundfileInfo(path)).tags.title).toBe('Étude');
    },
  );

  test.each([
    ['aac', 'aac', 'AAC'],
    ['mp2', 'mp2', 'MP2'],
    ['wav', 'libmp3lame', 'MP3'],
  ])('%s with %s, which cannot state its padding', async (extension, codec, encoding) => {
    const info = await soundfileInfo(encode(extension, codec));
    expect(info).toMatchObject({ encoding, rate: 48000, channelCount: 2 });
    expect(Math.abs(info.frameCount - 25000)).toBeLessThan(1500);
  });

  test.each([8000, 22050, 44100])('a tagless mono MP3 at %i Hz, under any name', async (rate) => {
    const path = at('nameless');
    ffmpeg(
      '-i',
      STEREO,
      '-ac',
      1,
      '-ar',
      rate,
      '-id3v2_version',
      0,
      '-write_xing',
      0,
      '-f',
      'mp3',
      path,
    );
    expect(await soundfileInfo(path)).toMatchObject({ encoding: 'MP3', rate, channelCount: 1 });
  });

  test.each([['flac', 'flac'], ['m4a', 'alac'], ...LOSSY.slice(1)])(
    '5.1 in %s with %s comes in the order of WAV',
    async (extension, codec) => {
      const path = encode(extension, codec, SURROUND);
      const [samples, source] = [await decode(path), byFfmpeg(SURROUND)];
      expect(worstError(samples, (index) => source[index], 30000, 100000)).toBeLessThan(0.15);
      expect((await soundfileInfo(path)).channelMask).toBe(0x3f);
    },
  );

  test.each([
    ['wma', 'wmav2', 'Windows Media'],
    ['ts', 'mp2', 'transport stream'],
    ['mpg', 'mp2', 'program stream'],
    ['ac3', 'ac3', 'AC-3'],
    ['m4a', 'ac3', 'AC-3'],
    ['spx', 'libspeex', 'Speex'],
  ])('%s with %s is refused by name', (extension, codec, name) =>
    expect(soundfileInfo(encode(extension, codec))).rejects.toThrow(name),
  );

  test('a damaged FLAC frame becomes silence, and the rest keeps its time', async () => {
    const path = encode('flac', 'flac', STEREO, '-frame_size', 1000);
    const [whole, bytes] = [await decode(path), readFileSync(path)];
    bytes[bytes.length >> 1] ^= 0x10;
    const samples = await decode(put('damaged.flac', bytes));
    const first = samples.findIndex((value, index) => value !== whole[index]);
    const start = first - (first % 2000);
    expect(firstDifference(samples, whole.slice().fill(0, start, start + 2000))).toBe(-1);
    expect((await soundfileInfo(at('damaged.flac'))).warnings.join()).toMatch('damaged');
  });

  test('an ALAC packet that claims a billion frames is not believed', async () => {
    const bytes = readFileSync(encode('m4a', 'alac', STEREO, '-t', 0.01));
    bytes[bytes.indexOf('mdat') + 7] = 0xff;
    await expect(soundfileInfo(put('wild.m4a', bytes))).rejects.toThrow('no 24-bit ALAC audio');
  });

  test('RIFX, and GSM in WAV', async () => {
    tool('sox', '-D', STEREO, '-B', '-b', 16, at('big.wav'));
    tool('sox', '-D', STEREO, '-b', 16, at('little.wav'));
    expect(firstDifference(await decode(at('big.wav')), byFfmpeg(at('little.wav')))).toBe(-1);
    tool('sox', STEREO, '-e', 'gsm', '-c', 1, at('gsm.wav'));
    await expect(soundfileInfo(at('gsm.wav'))).rejects.toThrow('GSM 6.10');
  });

  test.each([
    ['wav', 'pcm_s16le'],
    ['wav', 'adpcm_ms'],
    ['wav', 'adpcm_ima_wav'],
    ['aiff', 'pcm_s24be'],
    ['au', 'pcm_s16be'],
    ['caf', 'pcm_s16le'],
    ['flac', 'flac'],
  ])('%s with %s, cut off by a crash, gives the audio that is there', async (extension, codec) => {
    const path = encode(extension, codec);
    const whole = await decode(path);
    truncateSync(path, Math.floor(statSync(path).size * 0.8) | 1);
    const part = await decode(path);
    expect(part.length).toBeGreaterThan(whole.length / 2);
    expect(firstDifference(part, whole.subarray(0, part.length))).toBe(-1);
    expect((await soundfileInfo(path)).warnings.join()).toMatch(/shorter|damaged/);
  });

  test.each(['wav', 'aiff', 'au', 'caf', 'flac'])('%s from a pipe', async (format) => {
    const path = put('piped', ffmpeg('-i', STEREO, '-f', format, '-'));
    expect((await soundfileInfo(path)).frameCount).toBe(24000);
  });

  test('a header changed at random gives an error or audio', async () => {
    const kinds = [...EXACT.filter((_, index) => index % 3 === 0 || index > 22), ...LOSSY];
    const short = writeWav(at('short.wav'), [noise(600), noise(600, 2)], { rate: 48000 });
    const files = kinds.map(([extension, codec]) => readFileSync(encode(extension, codec, short)));
    const edit = fc.tuple(fc.nat(400), fc.boolean(), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
    const edits = fc.array(edit, { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(fc.constantFrom(...files), edits, async (file, changes) => {
      const bytes = Buffer.from(file);
      for (const [place, isAtEnd, value] of changes) {
        bytes[isAtEnd ? bytes.length - place : place >> 2] = value;
      }
      const outcome = await decode(put('mutant', bytes)).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(QrtError);
      else expect(outcome.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { numRuns: Number(process.env.QRT_RUNS ?? 400) });
  }, 60_000);

  test('a file is decoded once, again when it changes, and the cache is bounded', () => {
    const env = { QRT_HOME: at('small'), QRT_CACHE_MB: '0.5' };
    const entries = () =>
      readdirSync(at('small/cache/decoded')).map(
        (name) => statSync(at('small/cache/decoded', name)).ino,
      );
    const open = (path) => expect(qrt(['info', path], { env }).status).toBe(0);
    const path = encode('flac', 'flac');
    open(path);
    const first = entries();
    open(path);
    expect(entries()).toEqual(first);
    open(encode('flac', 'flac'));
    expect(entries()).toHaveLength(2);
    // Each entry is 192 kB.
    open(encode('flac', 'flac'));
    expect(entries()).toHaveLength(2);
  });

  test('a cache that cannot be made falls back on the temporary folder', async () => {
    vi.stubEnv('QRT_HOME', put('not-a-folder', ''));
    vi.stubEnv('TMPDIR', at());
    expect((await soundfileInfo(encode('flac', 'flac'))).frameCount).toBe(24000);
    vi.unstubAllEnvs();
  });
});

describe('untidy WAV files', () => {
  const FRAMES = le16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
  const DATA = chunk('data', FRAMES);
  const FORMAT = fmtChunk(2);
  const INFO = chunk('LIST', 'INFO', chunk('INAM', 'ab\0'));
  const sized = (size) => bytesOf('RIFF', le32(size), 'WAVE', FORMAT, 'data', le32(size), FRAMES);

  test.each([
    ['sizes of 0', sized(0), 'longer than'],
    ['sizes of 0xFFFFFFFF', sized(0xffffffff), 'does not give its length'],
    ['a size from earlier in the recording', sized(8), 'longer than'],
    ['half a frame at the end', bytesOf(sized(100), 'x'), 'shorter than'],
    ['data before fmt', riff(DATA, FORMAT)],
    ['an unknown chunk of 5 MB', riff(FORMAT, chunk('abcd', Buffer.alloc(5e6)), DATA)],
    ['a missing pad byte', riff(FORMAT, 'odd ', le32(3), 'abc', DATA)],
    ['a pad byte too many', riff(FORMAT, chunk('even', 'ab'), '\0', DATA)],
    ['a huge chunk after the audio', riff(FORMAT, DATA, 'junk', le32(0xfffffff0), 'abcd')],
    ['an ID3v1 tag added on', bytesOf(riff(FORMAT, DATA), 'TAG'.padEnd(128))],
    ['a cut-off cue chunk', riff(FORMAT, chunk('cue ', le32(2 ** 31, 1)), DATA), 'cue chunk'],
    ['a cut-off bext chunk', riff(chunk('bext', 'abc'), FORMAT, DATA), 'bext chunk'],
    ['a wild INFO size', riff(FORMAT, DATA, chunk('LIST', 'INFOINAM', le32(1e9))), 'INFO list'],
    ['a later SPOS version', riff(FORMAT, chunk('SPOS', le32(2)), DATA), 'version 2'],
  ])('%s', async (_name, bytes, warning) => {
    const path = put('untidy.aiff', bytes);
    expect([...(await decode(path))].map((value) => value * 32768)).toEqual(
      Array.from({ length: 12 }, (_, index) => index + 1),
    );
    const { warnings } = await soundfileInfo(path);
    expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  test('an empty data chunk before a list stays empty', async () => {
    const info = await soundfileInfo(put('empty.wav', riff(FORMAT, chunk('data'), INFO)));
    expect(info).toMatchObject({ frameCount: 0, tags: { title: 'ab' }, warnings: [] });
  });

  test('a recording that is still growing is longer each time it is opened', async () => {
    const path = put('growing.wav', sized(0));
    appendFileSync(path, FRAMES);
    expect((await soundfileInfo(path)).frameCount).toBe(12);
  });

  test('RF64, and RIFF whose size has wrapped round, past 4 GiB', async () => {
    const dataBytes = 2 ** 32 + 4000;
    const sizes = chunk('ds64', le32(4072, 1, 4000, 1, dataBytes / 4, 0, 0));
    const headers = [
      bytesOf('RF64', le32(-1), 'WAVE', sizes, FORMAT, 'data', le32(-1)),
      bytesOf('RIFF', le32(4036), 'WAVE', FORMAT, 'data', le32(4000)),
    ];
    for (const header of headers) {
      const path = put('sparse.wav', header);
      truncateSync(path, header.length + dataBytes - FRAMES.length);
      appendFileSync(path, FRAMES);
      expect((await soundfileInfo(path)).frameCount).toBe(dataBytes / 4);
      const [left] = await render(
        `sound(1, "sparse.wav")\nplaynote(snd=1, skip=${(dataBytes / 4 - 6) / 44100})`,
      );
      expect([...left].map((value) => value * 32768)).toEqual([1, 3, 5, 7, 9, 11]);
      rmSync(path);
    }
  });

  test('NaN and infinity are silence, and poison nothing around them', async () => {
    const samples = sine(440, 44100, 2000, 0.5);
    const clean = samples.map((value, frame) => (frame % 500 === 7 ? 0 : value));
    samples.set([NaN], 7);
    for (const frame of [507, 1007, 1507]) samples[frame] = frame === 507 ? -Infinity : Infinity;
    const format = chunk('fmt ', le16(3, 1), le32(44100, 176400), le16(4, 32));
    put('nan.wav', riff(format, chunk('data', Buffer.from(Float32Array.from(samples).buffer))));
    writeWav(at('clean.wav'), [clean]);
    const play = (name) => render(`sound(1, "${name}")\nplaynote(snd=1, transp=1)`);
    expect(await play('nan.wav')).toEqual(await play('clean.wav'));
  });
});

describe('headerless files', () => {
  test('CDR goes by its name, even where its audio looks like a header', async () => {
    const info = await soundfileInfo(put('a.CDR', 'fLaC'.padEnd(2352, '\xff')));
    expect(info).toMatchObject({ container: 'CDR', frameCount: 588, rate: 44100 });
    await expect(soundfileInfo(put('cdr.dat', ''.padEnd(2352, '\x01')))).rejects.toThrow(
      'not a soundfile',
    );
  });

  test('raw needs its layout stated', async () => {
    put('a.raw', 'skip', le16(0x4000, -0x2000));
    const script = (raw) => `sound(1, "a.raw"${raw})\nplaynote(snd=1)`;
    expect((await mixOf(script(''))).diagnostics[0].message).toMatch(/no header.*raw=/);
    expect((await mixOf(script(', raw="s16"'))).diagnostics[0].message).toMatch('not a raw layout');
    expect([...(await render(script(', raw="s16le,44100,1,4"')))[0]]).toEqual([0.5, -0.25]);
    expect([...(await decode(at('a.raw'), { raw: 'u8 8000 1 4' }))]).toEqual([-1, -0.5, -1, 0.75]);
  });
});

describe('more than two channels', () => {
  const H = Math.fround(Math.SQRT1_2);
  const laser = (mode, ...rest) => chunk('LBoy', 'LaserBoy06282010', le32(mode), ...rest);
  const matrix = le16(0x10, 0x11, 0x31, -0x43, 0x42, 0x40, 0, 0, 0, 0, 0, 0);

  test.each([
    ['5.1', [fmtChunk(6, 0x3f)], [1, 0, H, 0, H, 0], [0, 1, H, 0, 0, H]],
    ['a mask that names too few', [fmtChunk(3, 3)], [1, 0, 0], [0, 1, 0]],
    [
      'SPOS, which outranks the mask',
      [fmtChunk(4, 0x33), chunk('SPOS', le32(1, 315, 45, -135, 135, 0, 0, 0, 0))],
      [0, 1, 0, H],
      [1, 0, H, 0],
    ],
    ['LaserBoy', [fmtChunk(8), laser(1)], [0, 0, 0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 0, 0, 1]],
    [
      'LaserBoy with offsets and a signal matrix',
      [fmtChunk(6), laser(16 + 64, Buffer.alloc(24), matrix)],
      [0, 0, 0, 0, 1, 0],
      [0, 0, 0, 1, 0, 0],
    ],
    [
      'LaserBoy with no audio',
      [fmtChunk(6), laser(1)],
      [0, 0, 0, 0, 0, 0],
      [0, 0, 0, 0, 0, 0],
      'laser',
    ],
    ['nothing stated', [fmtChunk(3)], [1, 0, 0], [0, 1, 0], 'first two'],
  ])('%s', async (_name, chunks, left, right, warning) => {
    // Frame i has a half in channel i alone.
    const frames = left.flatMap((_, frame) => left.map((_, channel) => (frame === channel) << 14));
    put('many.wav', riff(...chunks, chunk('data', le16(...frames))));
    const script = 'sound(1, "many.wav")\nplaynote(snd=1, gain=2)';
    expect((await render(script)).map((side) => [...side])).toEqual([left, right]);
    expect((await mixOf(script)).diagnostics.map(({ message }) => message)).toEqual(
      warning ? [expect.stringContaining(warning)] : [],
    );
  });
});

test('cue labels, as Audition and field recorders write them, work in skip and end', async () => {
  const point = (id, position, offset) => bytesOf(le32(id, position), 'data', le32(0, 0, offset));
  const labels = chunk(
    'LIST',
    'adtl',
    chunk('ltxt', le32(7, 2), 'rgn ', Buffer.alloc(18)),
    chunk('file', 'unknown'),
    chunk('labl', le32(7), 'vers\xe9\0'),
    bytesOf('labl', le32(9), le32(3), 'coda\0'),
    chunk('note', le32(3), 'slow\0'),
  );
  const points = chunk('cue ', le32(2), point(3, 4, 0), point(7, 0, 1));
  const path = put(
    'cues.wav',
    riff(fmtChunk(1), chunk('data', le16(0, 1, 2, 3, 4, 5)), labels, points),
  );
  expect((await soundfileInfo(path)).cues).toEqual([
    { frame: 1, label: 'versé', frameCount: 2 },
    { frame: 4, label: 'coda', note: 'slow' },
  ]);
  const [left] = await render('sound(1, "cues.wav")\nplaynote(snd=1, skip="versé", end="coda")');
  expect([...left].map((value) => value * 32768)).toEqual([1, 2, 3]);
});
