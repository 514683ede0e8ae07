// MP4, QuickTime, Matroska, CAF and ADTS, against ffmpeg's decoding of the same files.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { scratchFolder } from '../support/scratch.js';
import { be16, be32, byFfmpeg, byQrt, bytesOf, ffmpeg } from '../support/soundfiles.js';
import { CORPUS, lacks } from '../support/tools.js';

const { at } = scratchFolder();
const BLOCK_FRAMES = 2 ** 17;
const AAC = '-c:a aac -aac_pns 0';
const FRAGMENTS = '-frag_duration 700000 -movflags';
let fileCount = 0;

/** A different sweep in each channel, low enough for an LFE channel to carry. */
function make(
  extension,
  options,
  { seconds = 3.5, rate = 48_000, layout = 'stereo', count = 2 } = {},
) {
  const sweeps = Array.from({ length: count }, (_, c) => `0.4*sin(2*PI*(${40 + 9 * c}*t+t*t))`);
  const path = at(`${fileCount++}.${extension}`);
  const source = `aevalsrc=${sweeps.join('|')}:c=${layout}:s=${rate}:d=${seconds}`;
  ffmpeg('-f', 'lavfi', '-i', source, options.split(' '), '-strict', -2, path);
  return path;
}

function put(extension, ...parts) {
  const path = at(`${fileCount++}.${extension}`);
  writeFileSync(path, bytesOf(...parts));
  return path;
}

const decode = (path) => byQrt(path, at('out.raw'));
const worst = (ours, theirs) =>
  ours.reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0);

/** ffmpeg leaves in the padding of some last packets, so `frameCount` can say where the end is. */
async function expectAsFfmpeg(path, { tolerance = 1e-4, frameCount } = {}) {
  const [sound, theirs] = [await openSoundfile(path), byFfmpeg(path)];
  expect(sound.warnings).toEqual([]);
  expect(sound.frameCount).toBe(frameCount ?? theirs.length / sound.channelCount);
  expect(worst(await decode(path), theirs)).toBeLessThanOrEqual(tolerance);
  return sound;
}

describe.skipIf(lacks('ffmpeg'))('containers', () => {
  const pcm = (extension, names) => names.split(' ').map((name) => [extension, `pcm_${name}`]);
  test.each([
    ...pcm('mov', 'u8 s8 s16le s16be s24le s24be s32be f32le f64be alaw mulaw'),
    ...pcm('mka', 'u8 s16be s24le s32le f32le alaw mulaw'),
    ...['mov', 'm4a', 'mka', 'caf'].map((extension) => [extension, 'alac']),
    ['mp4', 'flac'],
    ['mka', 'flac'],
  ])('%s with %s is exact', async (extension, codec) => {
    await expectAsFfmpeg(make(extension, `-c:a ${codec}`), {
      tolerance: 1e-7,
      frameCount: 168_000,
    });
  });

  test.each([
    ['m4a', AAC, 168_000],
    ['mov', AAC, 168_000],
    ['mp4', '-c:a libmp3lame', 168_000],
    ['mp4', '-c:a libopus', 168_000],
    ['mp4', '-c:a libvorbis', 168_000],
    ['mov', '-c:a mp2'],
    ['m4a', `${AAC} ${FRAGMENTS} empty_moov`],
    ['m4a', `${AAC} ${FRAGMENTS} frag_keyframe`],
    ['mka', AAC],
    ['mka', '-c:a libmp3lame'],
    ['mka', '-c:a mp2'],
    ['webm', '-c:a libopus', 168_000],
    ['webm', '-c:a libopus -live 1', 168_000],
    ['webm', '-c:a libvorbis'],
    ['aac', AAC],
  ])('%s with %s', async (extension, options, frameCount) => {
    await expectAsFfmpeg(make(extension, options), { frameCount });
  });

  test.each([
    ['m4a', AAC, 640_000],
    ['m4a', `${AAC} ${FRAGMENTS} empty_moov+skip_trailer`],
    ['m4a', '-c:a alac'],
    ['mov', '-c:a pcm_s16le'],
  ])('a longer %s with %s is placed by its timestamps', async (extension, options, frameCount) => {
    const path = make(extension, options, { seconds: 40, rate: 16_000, layout: 'mono', count: 1 });
    const sound = await expectAsFfmpeg(path, { frameCount });
    expect([sound.rate, sound.channelCount]).toEqual([16_000, 1]);
  });

  test.each([
    ['m4a', AAC, '3.0', 3, 0x7],
    ['m4a', AAC, '4.0', 4, 0x107],
    ['m4a', AAC, 'quad', 4, 0x33],
    ['aac', AAC, 'quad', 4, 0x33],
    ['m4a', AAC, '5.1', 6, 0x3f],
    ['m4a', AAC, '7.1', 8, 0x63f],
    ['m4a', '-c:a alac', '6.1(back)', 7, 0x13f],
    ['caf', '-c:a alac', '7.1(wide)', 8, 0xff],
    ['mov', '-c:a pcm_s24le', '5.1(side)', 6, 0x3f],
    ['webm', '-c:a libopus', '5.1', 6, 0x3f],
  ])('%s with %s keeps the order of %s', async (extension, options, layout, count, mask) => {
    const path = make(extension, options, { seconds: 0.32, layout, count });
    const sound = await expectAsFfmpeg(path, { tolerance: 1e-3 });
    expect([sound.channelCount, sound.metadata.channelMask]).toEqual([count, mask]);
  });

  test.each([AAC, '-c:a libopus'])(
    'MP4 with %s and timestamps in whole milliseconds has no gaps',
    async (options) => {
      const source = make('mka', options, { seconds: 32, rate: 24_000, layout: 'mono', count: 1 });
      ffmpeg('-i', source, '-c', 'copy', '-strict', -2, at('copied.mp4'));
      const [ours, original] = [await decode(at('copied.mp4')), await decode(source)];
      expect(Math.abs(ours.length - original.length)).toBeLessThan(1024);
      expect(worst(ours.subarray(0, original.length), original)).toBeLessThan(1e-4);
    },
  );

  test('substituted noise leaves no step between blocks', async () => {
    const path = at('noise.m4a');
    const noise = 'anoisesrc=d=12:r=48000:a=0.5:seed=1,bandpass=6000:w=1,bandpass=6000:w=1';
    ffmpeg('-f', 'lavfi', '-i', noise, '-b:a', '24k', path);
    const ours = await decode(path);
    expect(worst(ours, byFfmpeg(path))).toBeGreaterThan(0.005);
    // The eighth difference leaves little but what is above the coded band, as a step would be.
    let click = ours;
    for (let order = 0; order < 8; order++)
      click = click.map((value, i, all) => value - (all[i - 1] ?? 0));
    const peak = (from, to) => Math.max(...click.subarray(from, to).map(Math.abs));
    for (const edge of [1, 2, 3, 4].map((block) => block * BLOCK_FRAMES)) {
      expect(peak(edge, edge + 8)).toBeLessThan(peak(edge - 9000, edge - 300));
    }
  });

  test('each edit is heard, in order', async () => {
    const path = make('m4a', '-c:a alac');
    const [bytes, whole] = [readFileSync(path), byFfmpeg(path)];
    const place = bytes.lastIndexOf('elst');
    for (const type of ['moov', 'trak', 'edts', 'elst']) {
      const sizeAt = bytes.lastIndexOf(type) - 4;
      bytes.writeUInt32BE(bytes.readUInt32BE(sizeAt) + 12, sizeAt);
    }
    const edits = be32(2, 500, 96_001, 1 << 16, 250, 77, 1 << 16);
    const ours = await decode(
      put('m4a', bytes.subarray(0, place + 8), edits, bytes.subarray(place + 24)),
    );
    const cut = (first, count) => [...whole.subarray(2 * first, 2 * (first + count))];
    expect(ours).toEqual(Float32Array.from([...cut(96_001, 24_000), ...cut(77, 12_000)]));
  });

  test('iTunSMPB trims a file that has no edit list', async () => {
    const path = make('m4a', `${AAC} -use_editlist 0`);
    const [bytes, whole] = [readFileSync(path), byFfmpeg(path)];
    const box = (type, ...parts) => bytesOf(be32(8 + bytesOf(...parts).length), type, ...parts);
    const text = ` 00000000 00000840 00000000 ${(166_000).toString(16)}`;
    const tag = box(
      '----',
      box('mean', be32(0), 'com.apple.iTunes'),
      box('name', be32(0), 'iTunSMPB'),
      box('data', be32(1, 0), text),
    );
    for (const type of ['moov', 'udta', 'meta', 'ilst']) {
      const sizeAt = bytes.lastIndexOf(type) - 4;
      bytes.writeUInt32BE(bytes.readUInt32BE(sizeAt) + tag.length, sizeAt);
    }
    const ours = await decode(put('m4a', bytes, tag));
    expect(ours.length).toBe(2 * 166_000);
    expect(worst(ours, whole.subarray(2 * 0x840))).toBeLessThan(1e-4);
  });

  function adtsPackets(path) {
    const [bytes, packets] = [readFileSync(path), []];
    for (let place = 0; place < bytes.length; place += packets.at(-1).length + 7) {
      packets.push(
        bytes.subarray(place + 7, place + ((bytes.readUInt32BE(place + 2) >> 5) & 0x1fff)),
      );
    }
    return packets;
  }
  const STEREO_48K_CONFIG = be16(0x1190);

  test('AAC in CAF is trimmed by its packet table', async () => {
    const path = make('aac', AAC);
    const packets = adtsPackets(path);
    const chunk = (id, ...parts) => bytesOf(id, be32(0, bytesOf(...parts).length), ...parts);
    const sizes = packets.map(({ length }) => Buffer.of(0x80 | (length >> 7), length & 127));
    const caf = put(
      'caf',
      'caff',
      be16(1, 0),
      chunk('desc', be32(0x40e77000, 0), 'aac ', be32(0, 0, 1024, 2, 0)),
      chunk('kuki', '\x03\x16\0\0\0\x04\x11\x40', Buffer.alloc(12), '\x05\x02', STEREO_48K_CONFIG),
      chunk('pakt', be32(0, packets.length, 0, 168_000, 1024, 0), ...sizes),
      chunk('data', be32(0), ...packets),
    );
    const ours = await decode(caf);
    expect(ours.length).toBe(2 * 168_000);
    expect(worst(ours, byFfmpeg(path).subarray(2 * 1024))).toBeLessThan(1e-4);
  });

  test('laced Matroska blocks are taken apart', async () => {
    const path = make('aac', AAC);
    const packets = adtsPackets(path);
    const element = (id, ...parts) =>
      bytesOf(Buffer.from(id, 'hex'), be32(2 ** 28 + bytesOf(...parts).length), ...parts);
    const xiph = ({ length }) =>
      Buffer.of(...Array(Math.floor(length / 255)).fill(255), length % 255);
    const blocks = Array.from({ length: packets.length / 3 }, (_, block) => {
      const [a, b, c] = packets.slice(3 * block);
      const ebml = be16(0x4000 + a.length, 0x4000 + 8191 + b.length - a.length);
      const lacing = block % 2 ? ['\x82\x02', xiph(a), xiph(b)] : ['\x86\x02', ebml];
      return element('a3', '\x81', be16(64 * block), ...lacing, a, b, c);
    });
    const track = [
      element('d7', '\x01'),
      element('83', '\x02'),
      element('86', 'A_AAC'),
      element('63a2', STEREO_48K_CONFIG),
    ];
    const mka = put(
      'mka',
      element('1a45dfa3', element('4282', 'matroska')),
      element(
        '18538067',
        element('1654ae6b', element('ae', ...track)),
        element('1f43b675', element('e7', '\0'), ...blocks),
      ),
    );
    const [ours, theirs] = [await decode(mka), byFfmpeg(path)];
    expect(ours.length).toBe(2 * 3 * 1024 * blocks.length);
    expect(worst(ours, theirs)).toBeLessThan(1e-4);
  });

  test('ADTS that changes rate and channels gives all its audio', async () => {
    const paths = [
      make('aac', AAC, { seconds: 1, rate: 16_000, layout: 'mono', count: 1 }),
      make('aac', AAC),
    ];
    const path = put('aac', ...paths.map((each) => readFileSync(each)));
    const [first, second] = paths.map(byFfmpeg);
    const { rate, frameCount, warnings } = await openSoundfile(path);
    expect([rate, frameCount, warnings]).toEqual([
      48_000,
      3 * first.length + second.length / 2,
      [],
    ]);
    const ours = await decode(path);
    expect(ours[6 * 8000 + 1]).toBeCloseTo(first[8000], 2);
    expect(worst(ours.subarray(6 * first.length), second)).toBeLessThan(1e-4);
  });

  test.each([
    ['m4a', `${AAC} -movflags faststart`],
    ['m4a', `${AAC} ${FRAGMENTS} empty_moov`],
    ['webm', '-c:a libopus'],
    ['aac', AAC],
  ])('%s with %s, cut short, is read as far as it goes', async (extension, options) => {
    const path = make(extension, options);
    const bytes = readFileSync(path);
    const cut = put(extension, bytes.subarray(0, bytes.length >> 1));
    const { warnings, frameCount } = await openSoundfile(cut);
    expect(warnings).toEqual([expect.stringContaining('shorter than its header says')]);
    expect(frameCount).toBeGreaterThan(60_000);
    expect(worst(await decode(cut), byFfmpeg(path))).toBeLessThan(1e-4);
  });

  test.each(['m4a', 'mov', 'mka'])('%s keeps its tags', async (extension) => {
    const tags = { title: 'Żółta łódź', artist: 'Björk', date: '1999', comment: 'take 2' };
    const path = at(`tagged.${extension}`);
    const options = Object.entries(tags).flatMap((tag) => ['-metadata', tag.join('=')]);
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=0.1', options, path);
    expect((await openSoundfile(path)).metadata.tags).toMatchObject(tags);
  });

  test.each(['mp4', 'mkv'])('%s whose picture outlasts its sound is healthy', async (extension) => {
    const path = at(`film.${extension}`);
    const inputs = ['color=s=16x16:d=4', 'sine=d=1'].flatMap((input) => [
      '-f',
      'lavfi',
      '-i',
      input,
    ]);
    ffmpeg(inputs, '-c:v', 'mpeg4', '-c:a', 'alac', path);
    await expectAsFfmpeg(path, { tolerance: 0 });
    ffmpeg('-i', path, '-an', '-c', 'copy', at(`mute.${extension}`));
    await expect(openSoundfile(at(`mute.${extension}`))).rejects.toThrow('it has no sound track');
  });

  test.skipIf(!CORPUS)('AMR in 3GP has the length that ffmpeg finds', async () => {
    const path = join(CORPUS, 'recordings/memo-amr.3gp');
    const { rate, frameCount, warnings } = await openSoundfile(path);
    expect([rate, frameCount, warnings]).toEqual([8000, byFfmpeg(path).length, []]);
  });
});
