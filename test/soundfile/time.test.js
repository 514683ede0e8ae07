// What follows lost packets stays in time, in every container.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { TrackClock } from '../../src/soundfile/packets/track-clock.ts';
import { noise, worstError } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { be32, byFfmpeg, byQrt, bytesOf, ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();
const AAC = '-c:a aac -aac_pns 0';
const decode = (path) => byQrt(path, at('out.raw'));
let fileCount = 0;

function make(extension, options, seconds, rate) {
  const path = at(`${fileCount++}.${extension}`);
  const sweep = `aevalsrc=0.4*sin(2*PI*(40*t+t*t)):s=${rate}:d=${seconds}`;
  ffmpeg('-f', 'lavfi', '-i', sweep, options.split(' '), '-strict', -2, path);
  return path;
}

function put(...parts) {
  const path = at(`${fileCount++}`);
  writeFileSync(path, bytesOf(...parts));
  return path;
}

const errorIn = (ours, theirs, from, to) => worstError(ours, (frame) => theirs[frame], from, to);

describe.skipIf(lacks('ffmpeg'))('lost packets', () => {
  const FRAGMENTED = '-frag_duration 700000 -movflags empty_moov';
  test.each([
    ['ogg', '-c:a libopus'],
    ['ogg', '-c:a libvorbis'],
    ['oga', '-c:a flac'],
    ['webm', '-c:a libopus'],
    // Its packets vary in length, so nothing mends the rounding to milliseconds.
    ['webm', '-c:a libvorbis', 0.1],
    ['mka', AAC],
    ['mka', '-c:a pcm_s16le'],
    ['mp4', '-c:a libopus'],
    ['mp4', '-c:a libmp3lame'],
    ['m4a', '-c:a alac'],
    ['m4a', AAC, 2e-3, 40, 8000],
    ['m4a', AAC, 2e-3, 40, 8000, FRAGMENTED],
  ])(
    'are silence in %s with %s (%#)',
    async (extension, options, tolerance = 2e-3, seconds = 7, rate = 48_000, muxing = '') => {
      const source = make(extension, options, seconds, rate);
      const [whole, gapped] = ['0', 'between(pts*tb,2.3,3.6)'].map((dropped) => {
        const path = at(`${fileCount++}.${extension}`);
        const filter = `noise=amount=0:drop='${dropped}'`;
        ffmpeg('-i', source, '-c', 'copy', '-bsf:a', filter, muxing ? muxing.split(' ') : [], path);
        return path;
      });
      const { warnings } = await openSoundfile(gapped);
      expect(warnings).toEqual([expect.stringMatching(/a gap .*\(1\.\d+ s at 2\.\d+ s\)/)]);
      const [ours, theirs] = [await decode(gapped), byFfmpeg(whole)];
      expect(Math.abs(ours.length - seconds * rate)).toBeLessThanOrEqual(2048);
      expect(errorIn(ours, theirs, 0, 2 * rate)).toBeLessThan(2e-3);
      expect(worstError(ours, () => 0, 2.6 * rate, 3.5 * rate)).toBe(0);
      expect(errorIn(ours, theirs, 4.5 * rate, (seconds - 0.2) * rate)).toBeLessThan(tolerance);
    },
  );

  test.each([
    ['mka', `${AAC} -cluster_time_limit 500`, 0x55],
    ['mp3', '-q:a 4', 0x55],
    ['mp3', '-b:a 64k', 0],
  ])(
    '%s with %s keeps its time after bytes that are overwritten',
    async (extension, options, byte) => {
      const whole = make(extension, options, 4, 48_000);
      const bytes = readFileSync(whole);
      const path = put(bytes.fill(byte, bytes.length >> 2, (bytes.length >> 2) + 2000));
      expect((await openSoundfile(path)).warnings).toEqual([expect.stringContaining('damaged')]);
      const [ours, theirs] = [await decode(path), byFfmpeg(whole)];
      expect(ours.length).toBe(theirs.length);
      expect(errorIn(ours, theirs, 144_000, 190_000)).toBeLessThan(1e-4);
    },
  );

  test('WavPack keeps its time without one of its blocks', async () => {
    const whole = make('wv', '-sample_fmt s16p', 4, 48_000);
    const bytes = readFileSync(whole);
    const second = bytes.indexOf('wvpk', 4);
    const path = put(bytes.subarray(0, second), bytes.subarray(bytes.indexOf('wvpk', second + 4)));
    expect((await openSoundfile(path)).warnings).toEqual([expect.stringContaining('damaged')]);
    expect(errorIn(await decode(path), byFfmpeg(whole), 144_000, 192_000)).toBe(0);
  });

  test.each([1 << 20, 9000, 0])(
    'iTunSMPB with a false length of %i still gives the priming',
    async (length) => {
      const path = make('m4a', `${AAC} -use_editlist 0`, 1, 48_000);
      const bytes = readFileSync(path);
      const box = (type, ...parts) => bytesOf(be32(8 + bytesOf(...parts).length), type, ...parts);
      const tag = box(
        '----',
        box('mean', be32(0), 'com.apple.iTunes'),
        box('name', be32(0), 'iTunSMPB'),
        box('data', be32(1, 0), ` 00000000 00000400 00000100 ${length.toString(16)}`),
      );
      for (const type of ['moov', 'udta', 'meta', 'ilst']) {
        const sizeAt = bytes.lastIndexOf(type) - 4;
        bytes.writeUInt32BE(bytes.readUInt32BE(sizeAt) + tag.length, sizeAt);
      }
      const ours = await decode(put(bytes, tag));
      expect(errorIn(ours, byFfmpeg(path).subarray(1024), 0, 48_000)).toBeLessThan(1e-4);
    },
  );
});

describe('timestamps', () => {
  /** A minute of 20 ms packets, each stamped so many frames late. */
  function timingOf(lagAt) {
    const clock = new TrackClock(48_000);
    for (let packet = 0; packet < 3000; packet++) {
      clock.note(960 * packet, 960 * packet + lagAt(packet), 960);
    }
    return clock.finish(0);
  }
  const jitter = noise(3000, 1);

  test.each([
    ['jitter', (packet) => 900 * jitter[packet]],
    ['drift', (packet) => packet],
    ['are wrong for one cluster', (packet) => (packet >= 500 && packet < 750 ? 99_999 : 0)],
    ['start again', (packet) => (packet >= 500 ? -480_000 : 0)],
    ['run at twice the rate', (packet) => 960 * packet],
  ])('that %s make no gap', (_how, lagAt) => {
    expect(timingOf(lagAt)).toEqual({ gaps: [], warnings: [] });
  });

  test('show single packets that are lost, through rounding', () => {
    const lagAt = (packet) => 960 * ((packet >= 100) + (packet >= 103)) + 20 * jitter[packet];
    expect(timingOf(lagAt).gaps).toEqual([
      { frame: 96_000, frameCount: 960 },
      { frame: 98_880, frameCount: 960 },
    ]);
  });

  test('that leap by a day are closed up, with a warning', () => {
    const timing = timingOf((packet) => (packet >= 100 ? 86_400 * 48_000 : 0));
    expect(timing).toEqual({ gaps: [], warnings: [expect.stringContaining('closed up')] });
  });
});
