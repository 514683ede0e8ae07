// Builds soundfiles byte by byte, and decodes them with QRt and with other programs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { floatsOf } from './audio.js';

export const bytesOf = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );

const integers =
  (method, byteCount) =>
  (...values) =>
    bytesOf(
      ...values.map((value) => {
        const bytes = Buffer.alloc(byteCount);
        bytes[method](value < 0 ? value + 256 ** byteCount : value, 0, byteCount);
        return bytes;
      }),
    );
export const le16 = integers('writeUIntLE', 2);
export const le32 = integers('writeUIntLE', 4);
export const be16 = integers('writeUIntBE', 2);
export const be32 = integers('writeUIntBE', 4);

export function chunk(id, ...parts) {
  const body = bytesOf(...parts);
  return bytesOf(id, le32(body.length), body, Buffer.alloc(body.length % 2));
}

export const riff = (...chunks) => chunk('RIFF', 'WAVE', ...chunks);

/** For 16-bit samples at 44.1 kHz; WAVE-EX if there is a mask. */
export function fmtChunk(channelCount, mask) {
  const shape = [le32(44100, 88200 * channelCount), le16(2 * channelCount, 16)];
  if (mask === undefined) return chunk('fmt ', le16(1, channelCount), ...shape);
  const guid = Buffer.from('0100000000001000800000aa00389b71', 'hex');
  return chunk('fmt ', le16(0xfffe, channelCount), ...shape, le16(22, 16), le32(mask), guid);
}

export const tool = (program, ...args) =>
  execFileSync(program, args.flat().map(String), { maxBuffer: 1 << 30, stdio: 'pipe' });

export const ffmpeg = (...args) => tool('ffmpeg', '-y', '-v', 'error', ...args);

/** Both give interleaved floats. */
export const byFfmpeg = (path) => floatsOf(ffmpeg('-i', path, '-f', 'f32le', '-'));
export const bySox = (path) => floatsOf(tool('sox', '-V1', '-D', path, '-t', 'f32', '-'));

/** Every channel as QRt decodes it, interleaved. */
export async function byQrt(path, scratchPath, { bits = '32f', ...options } = {}) {
  // Playwright also loads this file, and has no need of the source.
  const { convert } = await import('../../src/index.ts');
  await convert(path, scratchPath, { format: 'raw', bits, ...options });
  const bytes = readFileSync(scratchPath);
  if (bits === '32f') return floatsOf(bytes);
  return Float64Array.from(floatsOf(bytes, Int32Array), (word) => word / 2 ** 31);
}
