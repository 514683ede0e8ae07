// Soundfiles for tests, written and read by the wavefile package and never by QRt.
import { readFileSync, writeFileSync } from 'node:fs';
import wavefile from 'wavefile';

export const { WaveFile } = wavefile;

/** The sample types that a typed array holds. It packs them far quicker than the package does. */
const ARRAY_TYPES = { 16: Int16Array, '32f': Float32Array };

export function signal(frameCount, sampleAt) {
  const samples = new Float64Array(frameCount);
  for (let frame = 0; frame < samples.length; frame++) samples[frame] = sampleAt(frame);
  return samples;
}

export const sine = (hz, rate, frameCount, level = 1) =>
  signal(frameCount, (frame) => level * Math.sin((2 * Math.PI * hz * frame) / rate));

/** Whole 16-bit values over full scale, the same for the same seed. */
export function noise(frameCount, seed = 1, level = 1) {
  let state = seed * 7919;
  return signal(frameCount, () => {
    state = (state * 48271) % 2147483647;
    return Math.round(((state % 65535) - 32767) * level) / 32768;
  });
}

/** `channels` are arrays of samples from -1 to 1. `bits` is as wavefile spells it. */
export function wavBytes(channels, { rate = 44100, bits = '32f' } = {}) {
  const scale = ['32f', '64'].includes(bits) ? 1 : 2 ** (Number(bits) - 1);
  const file = new WaveFile();
  const count = channels.length;
  const scaled = signal(
    count * channels[0].length,
    (at) => channels[at % count][Math.floor(at / count)] * scale,
  );
  file.fromScratch(count, rate, bits, bits in ARRAY_TYPES ? [] : scaled);
  if (bits in ARRAY_TYPES) {
    const toWord = (value) => Math.max(-scale, Math.min(Math.round(value), scale - 1));
    const held = bits === '32f' ? scaled : scaled.map(toWord);
    file.data.samples = new Uint8Array(new ARRAY_TYPES[bits](held).buffer);
  }
  return Buffer.from(file.toBuffer());
}

export function writeWav(path, channels, options) {
  writeFileSync(path, wavBytes(channels, options));
  return path;
}

/** Integer samples stay integers. */
export function readWav(path) {
  const file = new WaveFile(readFileSync(path));
  const { sampleRate: rate, numChannels: channelCount, bitsPerSample: bits } = file.fmt;
  const Type = ARRAY_TYPES[file.bitDepth];
  const samples = Type ? floatsOf(file.data.samples, Type) : file.getSamples(true);
  return { rate, bits, file, channels: split(samples, channelCount) };
}

export function split(interleaved, channelCount = 2) {
  return Array.from({ length: channelCount }, (_, channel) =>
    signal(
      interleaved.length / channelCount,
      (frame) => interleaved[frame * channelCount + channel],
    ),
  );
}

export function floatsOf(bytes, Type = Float32Array) {
  const length = bytes.length - (bytes.length % Type.BYTES_PER_ELEMENT);
  return new Type(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + length));
}

/** The largest distance between `samples` and `expectedAt`, over a range of frames. */
export function worstError(samples, expectedAt, first = 0, end = samples.length) {
  let worst = first < end ? 0 : Number.NaN;
  for (let frame = first; frame < end; frame++) {
    worst = Math.max(worst, Math.abs(samples[frame] - expectedAt(frame)));
  }
  return worst;
}

export const decibels = (ratio) => 20 * Math.log10(ratio);

/** Without the silence before the first sound and after the last. */
export function trimSilence(samples) {
  const isSound = (sample) => sample !== 0;
  return samples.slice(samples.findIndex(isSound), samples.findLastIndex(isSound) + 1);
}

/** The first place where two arrays differ, or -1. Far quicker than a deep comparison. */
export function firstDifference(a, b) {
  const index = a.findIndex((value, at) => value !== b[at]);
  return index < 0 && a.length !== b.length ? a.length : index;
}
