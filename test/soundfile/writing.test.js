import { closeSync, openSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, renderToFile, soundfileInfo } from '../../src/index.ts';
import { NO_METADATA } from '../../src/soundfile/base/metadata.ts';
import { OUTPUT_FORMATS, sampleFormatOf } from '../../src/soundfile/output-format.ts';
import { writeSoundfile } from '../../src/soundfile/write-soundfile.ts';
import {
  firstDifference,
  noise,
  readWav,
  sine,
  split,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import {
  byFfmpeg,
  byQrt,
  bySox,
  bytesOf,
  chunk,
  fmtChunk,
  le16,
  le32,
  riff,
  tool,
} from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, qrt } = scratchFolder();
const channelsOf = (count) => Array.from({ length: count }, (_, i) => noise(1001, i + 1));
const probe = (path) =>
  JSON.parse(
    tool(
      'ffprobe',
      '-v',
      'error',
      '-of',
      'json',
      '-show_format',
      '-show_streams',
      '-show_chapters',
      path,
    ),
  );

/** A silent file with this metadata. */
function writeWith(
  path,
  metadata,
  channelCount = 2,
  frameCount = 1000,
  output = OUTPUT_FORMATS.wav,
) {
  const format = sampleFormatOf(output, 16);
  const audio = { rate: 44100, channelCount, frameCount, format, metadata };
  return writeSoundfile(path, output, audio, async (target) =>
    truncateSync(target.path, target.dataOffset + 2 * channelCount * frameCount),
  );
}

describe.skipIf(lacks('sox', 'ffmpeg'))('other programs read what we write', () => {
  const cases = ['wav', 'aiff', 'aifc', 'au'].flatMap((extension) =>
    ['16', '24', '32', '32f'].map((bits, index) => [extension, bits, [2, 1, 6, 3][index]]),
  );
  test.each(cases)('%s at %s bits with %i channels', async (extension, bits, count) => {
    const channels = channelsOf(count);
    const path = at(`out.${extension}`);
    await convert(writeWav(at('in.wav'), channels), path, { bits });
    // sox goes by the name, and floats need AIFF-C.
    const readers = extension === 'aiff' && bits === '32f' ? [byFfmpeg] : [byFfmpeg, bySox];
    for (const read of readers) expect(split(read(path), count)).toEqual(channels);
    if (extension === 'wav' && bits !== '32f') {
      const scale = 2 ** (1 - Number(bits));
      expect(readWav(path).channels.map((c) => c.map((value) => value * scale))).toEqual(channels);
    }
  });

  test('CDR is stereo at 44.1 kHz, big-endian, in whole sectors', async () => {
    await convert(
      writeWav(at('in.wav'), [sine(1000, 22050, 22000, 0.5)], { rate: 22050 }),
      at('out.cdr'),
    );
    expect(statSync(at('out.cdr')).size).toBe(75 * 2352);
    const expected = sine(1000, 44100, 44100, 0.5);
    for (const side of split(bySox(at('out.cdr')))) {
      expect(worstError(side, (frame) => expected[frame], 500, 43000)).toBeLessThan(1e-4);
    }
  });

  test('WAV becomes RF64 past 4 GiB, and AIFF is refused before it starts', async () => {
    const frameCount = 2 ** 30 + 5;
    await writeWith(at('long.wav'), NO_METADATA, 2, frameCount);
    expect(probe(at('long.wav')).streams[0].duration_ts).toBe(frameCount);
    expect(await soundfileInfo(at('long.wav'))).toMatchObject({
      container: 'RF64',
      frameCount,
      warnings: [],
    });
    await expect(convert(at('long.wav'), at('long.aiff'))).rejects.toThrow('more than 4 GiB');
  });

  describe('a mix carries its disc text, and a cue at each CD track', () => {
    writeWav(at('tone.wav'), [sine(440, 44100, 44100 * 3, 0.5)]);
    const script = `sound(1, "tone.wav")
      playnote(snd=1)
      disc(title="Suite", performer="Bjork")
      cdtrack(at=0, title="One")
      cdtrack(at=2)`;
    const write = async (name, options) => renderToFile(await mixOf(script), at(name), options);

    test.each(['wav', 'aiff', 'au'])('%s, by ffprobe', async (extension) => {
      await write(`mix.${extension}`);
      const { format, chapters } = probe(at(`mix.${extension}`));
      expect([format.tags.title, format.tags.artist ?? format.tags.author]).toEqual([
        'Suite',
        'Bjork',
      ]);
      if (extension !== 'wav') return;
      expect(chapters.map(({ start, tags }) => [start, tags.title])).toEqual([
        [0, 'One'],
        [88200, 'Track 2'],
      ]);
    });

    test('by wavefile, from part way through', async () => {
      await write('part.wav', { from: 0.5, bits: 16 });
      const { file } = readWav(at('part.wav'));
      expect(file.getTag('INAM')).toBe('Suite');
      expect(file.listCuePoints()).toMatchObject([{ dwSampleOffset: 66150, label: 'Track 2' }]);
    });

    test.skipIf(lacks('/usr/share/perl5/Audio/Wav.pm')).each([16, 24])(
      'by Audio::Wav at %i bits',
      async (bits) => {
        await write('perl.wav', { bits });
        const program = `my $wav = Audio::Wav->new->read($ARGV[0]);
        print encode_json([$wav->get_info, $wav->get_cues, $wav->length_samples])`;
        const output = tool('perl', '-MAudio::Wav', '-MJSON::PP', '-e', program, at('perl.wav'));
        expect(JSON.parse(output)).toMatchObject([
          { name: 'Suite', artist: 'Bjork' },
          { 1: { position: 0, label: 'One' }, 2: { position: 88200, label: 'Track 2' } },
          132300,
        ]);
      },
    );
  });

  test('bext and the channel mask survive a conversion', async () => {
    const bext = bytesOf(
      'Scene 4'.padEnd(256, '\0'),
      'Recorder'.padEnd(64, '\0'),
      '2024-05-0612:30:00',
      le32(44100, 0),
      Buffer.alloc(256),
      'A=PCM\r\n',
    );
    writeFileSync(
      at('bwf.wav'),
      riff(chunk('bext', bext), fmtChunk(6, 0x60f), chunk('data', Buffer.alloc(1200))),
    );
    await convert(at('bwf.wav'), at('bwf2.wav'), { rate: 88200 });
    const { format, streams } = probe(at('bwf2.wav'));
    expect(format.tags).toMatchObject({
      comment: 'Scene 4',
      encoded_by: 'Recorder',
      date: '2024-05-06',
      time_reference: '88200',
    });
    expect(streams[0].channel_layout).toBe('5.1(side)');
  });
});

describe('round trips', () => {
  const text = fc
    .string({ unit: 'grapheme', minLength: 1, maxLength: 20 })
    .map((s) => `<${s.replace(/\p{Cc}/gu, '')}>`);
  const frame = fc.nat(499);
  const cues = fc
    .array(fc.record({ frame, label: text, note: text }, { requiredKeys: ['frame'] }), {
      maxLength: 5,
    })
    .map((list) => list.map((cue) => ({ ...cue })).sort((a, b) => a.frame - b.frame));
  const loop = fc.record({
    firstFrame: frame,
    frameCount: fc.integer({ min: 1, max: 500 }),
    mode: fc.constantFrom('forward', 'alternating'),
    playCount: fc.constant(0),
  });
  const metadata = fc.record({
    tags: fc.record(
      { title: text, artist: text, comment: text, copyright: text },
      { requiredKeys: [] },
    ),
    cues,
    sampler: fc.record({
      rootNote: fc.constantFrom(0, 60, 60.25, 71.75),
      loops: fc.array(loop, { maxLength: 2 }),
    }),
  });

  test('metadata goes from WAV to AIFF and back', () =>
    fc.assert(
      fc.asyncProperty(metadata, async (given) => {
        await writeWith(at('a.wav'), given);
        expect((await convert(at('a.wav'), at('b.aiff'))).warnings).toEqual([]);
        await convert(at('b.aiff'), at('c.wav'));
        const { tags, cues: kept, sampler, warnings } = await soundfileInfo(at('c.wav'));
        expect({ tags, cues: kept, sampler, warnings }).toEqual({ ...given, warnings: [] });
      }),
    ));

  test('samples of every width go through every container unchanged', () => {
    const words = fc.array(fc.integer(), { maxLength: 40 });
    const route = fc.array(fc.constantFrom('wav', 'aiff', 'aifc', 'au'), { maxLength: 3 });
    const shape = [fc.constantFrom(2, 3, 4), fc.integer({ min: 1, max: 9 })];
    return fc.assert(
      fc.asyncProperty(words, route, ...shape, async (values, extensions, byteCount, count) => {
        const whole = values.slice(values.length % count);
        const bytes = bytesOf(...whole.map((value) => le32(value).subarray(0, byteCount)));
        writeFileSync(at('0.raw'), bytes);
        let [path, raw] = [at('0.raw'), `s${8 * byteCount}le,8000,${count}`];
        for (const [index, extension] of [...extensions, 'raw'].entries()) {
          await convert(path, at(`${index + 1}.${extension}`), { raw });
          [path, raw] = [at(`${index + 1}.${extension}`), undefined];
        }
        expect(readFileSync(path)).toEqual(bytes);
      }),
    );
  });
});

describe('qrt convert', () => {
  const channels = channelsOf(4);
  const source = writeWav(at('four.wav'), channels, { bits: '16' });
  const decoded = async (name, count) => split(await byQrt(at(name), at('decoded')), count);

  test('picks channels, and splits them into mono files', async () => {
    expect(qrt(['convert', source, 'picked.wav', '--channels', '4,1-2']).status).toBe(0);
    expect(await decoded('picked.wav', 3)).toEqual([3, 0, 1].map((index) => channels[index]));
    qrt(['convert', source, 'mono.aiff', '--split']);
    for (const [index, channel] of channels.entries()) {
      expect(await decoded(`mono.ch${index + 1}.aiff`, 1)).toEqual([channel]);
    }
    expect(qrt(['convert', source, 'x.wav', '--channels', '5']).stderr).toMatch('has 4 channels');
  });

  test('moves cues, speakers and the mask with the rate and the channels', async () => {
    const speakers = [45, -45, 135, -135].map((azimuth) => ({ azimuth, elevation: 0 }));
    const cues = [{ frame: 100, label: 'a', frameCount: 30 }];
    await writeWith(at('quad.wav'), { tags: { genre: 'x' }, cues, speakers, channelMask: 0x33 }, 4);
    await convert(at('quad.wav'), at('three.wav'), { rate: 22050, channels: [1, 2, 4] });
    expect(await soundfileInfo(at('three.wav'))).toMatchObject({
      frameCount: 500,
      cues: [{ frame: 50, label: 'a', frameCount: 15 }],
      speakers: [speakers[0], speakers[1], speakers[3]],
      channelMask: 0x23,
    });
    expect(qrt(['convert', 'quad.wav', 'quad.aiff']).stderr).toMatch(
      'AIFF cannot hold, and leaves out: lengths of regions, speaker angles',
    );
    expect(qrt(['info', 'quad.wav']).stdout).toMatch(
      /layout +L R Lb Rb\nspeakers +45°, -45°.*\ngenre +x\ncue +0:00.002 to 0:00.003 "a"/,
    );
  });

  test('keeps a LaserBoy chunk byte for byte', async () => {
    const laser = chunk('LBoy', 'LaserBoy06282010', le32(16), le32(1, 2, 3, 4, 5, 6));
    const bytes = riff(fmtChunk(6), laser, chunk('data', le16(1, 2, 3, 4, 5, 6)));
    writeFileSync(at('laser.wav'), bytes);
    await convert(at('laser.wav'), at('laser2.wav'));
    expect(readFileSync(at('laser2.wav'))).toEqual(bytes);
  });

  test('reads and writes pipes', () => {
    const options = { input: readFileSync(source), encoding: 'buffer' };
    const { stdout } = qrt(['convert', '-', '-', '--format', 'raw'], options);
    expect(firstDifference(stdout, readFileSync(source).subarray(-8008))).toBe(-1);
    const stdio = [openSync(source), 'pipe', 'pipe'];
    expect(qrt(['info', '-'], { stdio }).stdout).toMatch('1,001 frames');
    closeSync(stdio[0]);
  });

  test('never writes over its input', () => {
    const { status, stderr } = qrt(['convert', source, './four.wav']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('one of the sources')]);
  });
});
