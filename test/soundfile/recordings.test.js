// Files with the traits of phones, cameras and browsers, against the answers that come with them.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { soundfileInfo } from '../../src/index.ts';
import { worstError } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { byFfmpeg, byQrt } from '../support/soundfiles.js';
import { CORPUS, lacks } from '../support/tools.js';

const { at } = scratchFolder();
const FOLDER = join(CORPUS ?? '', 'recordings');
const isThere = Boolean(CORPUS) && existsSync(FOLDER);

async function opened(name) {
  const info = await soundfileInfo(join(FOLDER, name));
  expect(info.warnings).toEqual([]);
  return { ...info, samples: await byQrt(join(FOLDER, name), at('decoded')) };
}

const sweep = (hertz, seconds) => 0.4 * Math.sin(2 * Math.PI * (hertz + 90 * seconds) * seconds);

/** How far one channel is from a sweep, as a share of it, over the middle of a second. */
function errorFrom(
  { samples, rate, channelCount },
  channel,
  hertz,
  firstFrame = 0,
  lateSeconds = 0,
) {
  let [error, power] = [0, 0];
  for (let frame = Math.round(0.1 * rate); frame < 0.4 * rate; frame++) {
    const expected = sweep(hertz, frame / rate + lateSeconds);
    error += (samples[(firstFrame + frame) * channelCount + channel] - expected) ** 2;
    power += expected ** 2;
  }
  return Math.sqrt(error / power);
}

/**
 * The rate, and for each part its seconds and where its two channels' sweeps start. These MP3s do
 * not state their delay, which is LAME's 576 frames and a decoder's 529, so it stays in.
 */
const part = (left, right, seconds = 1, delaySeconds = 0) => ({
  left,
  right,
  seconds,
  delaySeconds,
});
const mp3 = (left, right, frameCount, rate) => part(left, right, frameCount / rate, 1105 / rate);
const JOINED = {
  'chain.ogg': [44100, part(200, 510), part(900, 1210)],
  'chain-rate.ogg': [48000, part(200, 510), part(200, 510)],
  'chain-channels.ogg': [44100, part(200, 510), part(900, 900), part(900, 1210)],
  'chain-mono-stereo.opus': [48000, part(200, 200), part(200, 510)],
  'rate-24-then-44.mp3': [44100, mp3(900, 900, 44 * 576, 24000), mp3(900, 900, 40 * 1152, 44100)],
  'rate-44-then-48.mp3': [48000, mp3(200, 510, 40 * 1152, 44100), mp3(200, 510, 43 * 1152, 48000)],
  'mono-then-stereo.mp3': [44100, mp3(900, 900, 40 * 1152, 44100), mp3(200, 510, 40 * 1152, 44100)],
  'flac-44-then-48.flac': [48000, part(200, 510), part(200, 510)],
  'flac-mono-then-stereo.flac': [44100, part(900, 900), part(200, 510)],
};
const OWN_ANSWER = /^(order4|big-gap|trimmed|s24-in-4|free|memo-amr)\.|\.(cue|md)$/;
const others = (isThere ? readdirSync(FOLDER) : []).filter(
  (name) => !(name in JOINED) && !OWN_ANSWER.test(name),
);

describe.skipIf(!isThere || lacks('ffmpeg'))('recordings', () => {
  test.each(others)('%s is as ffmpeg decodes it', async (name) => {
    const { samples, channelCount, bits } = await opened(name);
    const expected = byFfmpeg(join(FOLDER, name));
    // ffmpeg leaves the padding of a last packet in, whatever an MP4 says of its length.
    expect(Math.abs(samples.length - expected.length)).toBeLessThan(1152 * channelCount);
    const count = Math.min(samples.length, expected.length);
    const error = worstError(samples, (index) => expected[index], 0, count);
    expect(error).toBeLessThanOrEqual(bits ? 0 : 0.02);
  });

  test.each(Object.entries(JOINED))('%s gives every part at its pitch', async (name, answer) => {
    const [rate, ...parts] = answer;
    const sound = await opened(name);
    let firstFrame = 0;
    for (const { left, right, seconds, delaySeconds } of parts) {
      for (const [channel, hertz] of [left, right].slice(0, sound.channelCount).entries()) {
        expect(errorFrom(sound, channel, hertz, firstFrame, -delaySeconds)).toBeLessThan(0.1);
      }
      firstFrame += Math.round(seconds * rate);
    }
    const channelCount = parts.some(({ left, right }) => left !== right) ? 2 : 1;
    expect(sound).toMatchObject({ rate, channelCount, frameCount: firstFrame });
  });

  test.each([
    ['order4.m4a', 0x33, [200, 510, 820, 1130]],
    ['s24-in-4.wav', undefined, [200]],
    ['free.mp3', undefined, [200, 510]],
    // ffmpeg misses its gapless tag behind so much padding.
    ['big-gap.mp3', undefined, [200, 510]],
  ])('%s has each sweep in its channel', async (name, mask, channels) => {
    const sound = await opened(name);
    expect(sound.channelCount).toBe(channels.length);
    if (mask) expect(sound.channelMask).toBe(mask);
    for (const [channel, hertz] of channels.entries()) {
      expect(errorFrom(sound, channel, hertz)).toBeLessThan(0.2);
    }
  });

  test('an edit starts inside a packet', async () => {
    const sound = await opened('trimmed.m4a');
    expect(errorFrom(sound, 0, 200, 0, 66_150 / 44_100)).toBeLessThan(0.05);
  });

  test('AMR in 3GP', async () => {
    const { samples, rate } = await opened('memo-amr.3gp');
    const expected = byFfmpeg(join(FOLDER, 'memo-amr.3gp'));
    expect([rate, samples.length]).toEqual([8000, expected.length]);
    // Decoders of AMR agree in level, and not sample for sample.
    const level = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
    expect(level(samples) / level(expected)).toBeCloseTo(1, 0);
  });

  test('ADTS at 16 kHz is not doubled', async () => {
    expect((await opened('adts-16k.aac')).rate).toBe(16_000);
  });
});
