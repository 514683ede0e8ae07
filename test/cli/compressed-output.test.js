import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert, parseMix, renderTracks } from '../../src/index.ts';
import { noise, signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { folder, at, qrt } = scratchFolder();
const LOSSY = ['mp3', 'ogg', 'opus'];

/** A witness must succeed, and have nothing to complain of. */
function witness(command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, maxBuffer: 1 << 26 });
  expect([status, String(stderr)]).toEqual([0, '']);
  return stdout;
}
const decoded = (path, format) =>
  witness('ffmpeg', '-v', 'error', '-err_detect', 'crccheck', '-i', path, '-f', format, '-');
const floats = (path) => new Float32Array(new Uint8Array(decoded(path, 'f32le')).buffer);
function probe(path) {
  const flags = ['-v', 'error', '-of', 'json', '-show_streams', '-show_format'];
  const { streams, format } = JSON.parse(witness('ffprobe', ...flags, path));
  const tags = Object.entries({ ...format.tags, ...streams[0].tags });
  return { ...streams[0], tags: Object.fromEntries(tags.map(([k, v]) => [k.toLowerCase(), v])) };
}

/** It never repeats, so that a shift of one frame shows. */
const sweep = (frameCount, channel) =>
  signal(frameCount, (frame) => 0.5 * Math.sin(frame * (0.1 + 0.07 * channel + frame * 1e-6)));
const sweeps = (frameCount, count) =>
  Array.from({ length: count }, (_, channel) => sweep(frameCount, channel));
function errorDecibels(samples, channels) {
  let [error, power] = [0, 0];
  for (const [index, sample] of samples.entries()) {
    const wanted = channels[index % channels.length][Math.floor(index / channels.length)];
    error += (sample - wanted) ** 2;
    power += wanted ** 2;
  }
  return 10 * Math.log10(error / power);
}
async function encode(channels, rate, name, options) {
  const samples = signal(
    channels.length * channels[0].length,
    (index) => channels[index % channels.length][Math.floor(index / channels.length)],
  );
  writeFileSync(at('in.raw'), new Float32Array(samples));
  return convert(at('in.raw'), at(name), { raw: `f32le,${rate},${channels.length}`, ...options });
}

describe.skipIf(lacks('ffmpeg', 'ffprobe', 'flac'))('compressed output', () => {
  test.each([
    [16, 44_100, 2, 420_000],
    [24, 96_000, 1, 4096],
    [24, 37_123, 6, 5000],
    [16, 8000, 2, 1],
  ])('FLAC of %i bits at %i Hz, %i by %i, is exact', async (bits, rate, count, frameCount) => {
    const channels = Array.from({ length: count }, (_, seed) => noise(frameCount, seed + 1, 1));
    await encode(channels, rate, 'exact.flac', { bits });
    await encode(channels, rate, 'exact.raw', { bits });
    witness('flac', '-t', '-s', '-w', 'exact.flac');
    expect(decoded('exact.flac', `s${bits}le`).equals(readFileSync(at('exact.raw')))).toBe(true);
    expect(probe('exact.flac')).toMatchObject({ sample_rate: `${rate}`, duration_ts: frameCount });
  });

  test.each([
    ['mp3', 44_100, 2, 70_001, undefined],
    ['mp3', 48_000, 1, 1152 * 40, 320],
    ['mp3', 44_100, 2, 50_000, 128],
    ['mp3', 22_050, 2, 30_000, undefined],
    ['mp3', 8000, 1, 20_000, 32],
    ['ogg', 44_100, 2, 140_001, undefined],
    ['ogg', 96_000, 1, 200_000, 160],
    ['opus', 48_000, 2, 70_001, undefined],
    ['opus', 48_000, 1, 960 * 40 - 312, 96],
  ])(
    '%s at %i Hz, %i by %i, has every frame in its place',
    async (type, rate, count, length, bitrate) => {
      const channels = sweeps(length, count);
      await encode(channels, rate, `sweep.${type}`, { bitrate });
      const samples = floats(`sweep.${type}`);
      expect(samples.length).toBe(length * count);
      expect(errorDecibels(samples, channels)).toBeLessThan(-22);
      await convert(at(`sweep.${type}`), at('back.raw'), { bits: 16 });
      expect(readFileSync(at('back.raw')).length).toBe(2 * length * count);
    },
  );

  test.each(['flac', ...LOSSY])('%s takes any text as a tag, however long', async (type) => {
    const tags = { title: 'Żółć = 夜 "1"', artist: 'a\nb', comment: 'x'.repeat(70_000) };
    await encode(sweeps(9000, 2), 48_000, `tags.${type}`, { tags });
    expect(probe(`tags.${type}`).tags).toMatchObject(tags);
    expect(floats(`tags.${type}`).length).toBe(18_000);
  });

  test('what a codec lacks is fitted to it, or refused', async () => {
    const { warnings } = await encode(sweeps(9000, 4), 88_200, 'fitted.mp3');
    expect(warnings).toEqual([expect.stringContaining('first two of 4 channels')]);
    expect(probe('fitted.mp3')).toMatchObject({ sample_rate: '44100', channels: 2 });
    for (const [name, options, message] of [
      ['no.opus', { rate: 44_100 }, 'Opus has no rate of 44100; use 48000'],
      ['no.mp3', { bitrate: 100 }, 'one of 32, 40'],
      ['no.flac', { bitrate: 128 }, 'FLAC is lossless'],
      ['no.flac', { bits: '32f' }, '16 or 24 bits'],
      ['no.flac', {}, 'up to 8 channels, not 9'],
    ]) {
      await expect(encode(sweeps(100, 9), 44_100, name, options)).rejects.toThrow(message);
      expect(existsSync(at(name))).toBe(false);
    }
  });

  test('cancelling the encoder leaves the old file, and nothing else', async () => {
    mkdirSync(at('cancel'));
    writeFileSync(at('cancel/old.mp3'), 'old');
    const stop = new AbortController();
    const onProgress = (share) => share > 0.3 && stop.abort();
    await expect(
      encode(sweeps(400_000, 1), 44_100, 'cancel/old.mp3', { signal: stop.signal, onProgress }),
    ).rejects.toMatchObject({ name: 'AbortError' });
    expect(readdirSync(at('cancel'))).toEqual(['old.mp3']);
    expect(readFileSync(at('cancel/old.mp3'), 'utf8')).toBe('old');
  });

  describe('an album', () => {
    const script = `sound(1, "noise.wav")\nplaynote(snd=1, gain=0.7)
      disc(title="Évening", performer="Band")
      cdtrack(at=4.5, pregap=0.2, title="${'夜'.repeat(100)}", performer="Guest")
      cdtrack(at=0, title="../A/B: c?", isrc="GB-ABC-24-00001")\n`;
    const names = (type) => [`01 .._A_B_ c_.${type}`, `02 ${'夜'.repeat(60)}.${type}`];
    beforeAll(() => {
      writeWav(at('noise.wav'), [noise(9 * 44_100, 1, 0.3), noise(9 * 44_100, 2, 0.3)]);
      writeFileSync(at('album.qrt'), script);
    });

    test.each(['flac', 'aiff'])('in %s joins as the mix, dither and gain included', (type) => {
      const flags = ['--tracks', type, '--format', type, '--bits', '16', '--loudness', '-20'];
      expect(qrt(['render', 'album.qrt', '-o', 'whole.raw', ...flags]).status).toBe(0);
      expect(readdirSync(at(type))).toEqual(names(type));
      const parts = names(type).map((name) => decoded(`${type}/${name}`, 's16le'));
      expect(parts[0].length).toBe(4 * 4.5 * 44_100);
      expect(Buffer.concat(parts).equals(readFileSync(at('whole.raw')))).toBe(true);
    });

    test.each(['flac', 'wav', 'aiff', ...LOSSY])('in %s is tagged', async (format) => {
      const mix = await parseMix(script, { folder });
      const { tracks } = await renderTracks(mix, at('tagged'), { format, from: 4, to: 5 });
      const [first, second] = tracks.map(({ path }) => probe(path).tags);
      expect(first).toMatchObject({ title: '../A/B: c?', artist: 'Band', album: 'Évening' });
      expect(first.isrc ?? first.tsrc).toBe('GBABC2400001');
      expect([first.track, second.track, second.artist]).toEqual(['1', '2', 'Guest']);
    });

    test.each([
      ['', 'has no cdtrack lines'],
      ['cdtrack(at=0)\ncdtrack(at=20)', ':4: track 2 starts after the mix ends'],
    ])('needs tracks that have audio: %j', (lines, message) => {
      const input = `sound(1, "noise.wav")\nplaynote(snd=1)\n${lines}`;
      expect(qrt(['render', '-', '--tracks', 'none'], { input }).stderr).toContain(message);
      expect(existsSync(at('none'))).toBe(false);
    });

    test('has stems in the format of its mix', () => {
      const flags = ['-o', 'part.mp3', '--stems', 'stems', '--to', '1', '--bitrate', '96k'];
      expect(qrt(['render', 'album.qrt', ...flags]).status).toBe(0);
      expect(probe('stems/track01.mp3').bit_rate).toBe('96000');
    });

    test('is ripped with true checksums', () => {
      writeFileSync(at('disc.qrt'), script.replace(/夜+/, 'Night'));
      expect(qrt(['cd', 'image', 'disc.qrt', '-o', 'disc.cue']).status).toBe(0);
      const rip = (type) => {
        const flags = ['--device', 'disc.cue', '-o', `rip-${type}`, '--format', type, '--json'];
        return JSON.parse(qrt(['cd', 'rip', '1', ...flags]).stdout).tracks[0];
      };
      const [flac, opus] = [rip('flac'), rip('opus')];
      const bytes = decoded(flac.path, 's16le');
      expect(Number.parseInt(flac.crc32, 16)).toBe(crc32(bytes));
      expect(opus.crc32).toBe(flac.crc32);
      expect(floats(opus.path).length).toBe(((bytes.length / 2) * 48_000) / 44_100);
      expect(probe(opus.path).tags).toMatchObject({ album: 'Évening', isrc: 'GBABC2400001' });
      expect(readFileSync(at('rip-opus/rip.log'), 'utf8')).toContain('of the disc itself');
      expect(readdirSync(at('rip-opus'))).toEqual(['rip.log', 'track01.opus']);
    });
  });
});
