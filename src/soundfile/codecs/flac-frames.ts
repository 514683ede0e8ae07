/** Finds FLAC's frames (RFC 9639) among bytes. The addon decodes them. */
import { addon } from '../../system/addon.ts';
import { crcOf, crcTable } from '../../system/crc.ts';
import type { ByteSource } from '../base/byte-source.ts';
import { usualMask } from '../base/channels.ts';
import { bufferOf } from './packet-decoder.ts';

export interface FlacShape {
  readonly rate: number;
  readonly channelCount: number;
  readonly bits: number;
  /** What a frame's number is multiplied by, unless its header says that it counts samples. */
  readonly usualFrames: number;
  readonly maxFrames: number;
}

/** A run of frames whose numbers rise, from `firstFrame`. */
export interface FlacIndex extends FlacShape {
  readonly offset: number;
  readonly endOffset: number;
  readonly firstFrame: number;
}

export interface FlacFrame {
  readonly offset: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  /** The very shape that it was sought by, unless its header states another format. */
  readonly shape: FlacShape;
}

/** By a header's codes, of which 0 leaves it to STREAMINFO. */
const RATES = [
  0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
];
const RATE_UNITS: Readonly<Record<number, number>> = { 12: 1000, 13: 1, 14: 10 };
const SAMPLE_BITS = [0, 8, 12, 0, 16, 20, 24, 32];
const CRC_8 = crcTable(8, 0x07);
const MAX_HEADER_BYTES = 16;
const SEARCH_BYTES = 32 << 10;

/** `body` is that of the STREAMINFO block. `frameCount` is what it promises, if anything. */
export function readStreamInfo(body: Buffer): FlacShape & { readonly frameCount?: number } {
  const [minFrames, maxFrames, packed] = [
    body.readUInt16BE(0),
    body.readUInt16BE(2),
    body.readUInt32BE(10),
  ];
  return {
    rate: packed >>> 12,
    channelCount: ((packed >> 9) & 7) + 1,
    bits: ((packed >> 4) & 31) + 1,
    // Old encoders numbered samples without saying so, where their frames varied in length.
    usualFrames: minFrames === maxFrames ? maxFrames : 0,
    maxFrames: maxFrames || 65_536,
    frameCount: (packed & 15) * 2 ** 32 + body.readUInt32BE(14) || undefined,
  };
}

/** `metadata` is any bytes that hold the comments, one of which may state a mask. */
export function flacMask(
  channelCount: number,
  metadata: Uint8Array = new Uint8Array(),
): number | undefined {
  const text = bufferOf(metadata).toString('latin1');
  const stated = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=(0x[\da-f]{1,8})/i.exec(text)?.[1];
  return stated && channelCount > 2 ? Number(stated) || undefined : usualMask(channelCount);
}

/** `undefined` unless a header is at `offset`. `usual` gives what that leaves unsaid. */
function anyFrameAt(bytes: Buffer, offset: number, usual: FlacShape): FlacFrame | undefined {
  const byte = (place: number): number => bytes[offset + place] ?? 0;
  if (byte(0) !== 0xff || byte(1) >> 1 !== 0x7c) return undefined;
  const [sizeCode, rateCode, assignment] = [byte(2) >> 4, byte(2) & 15, byte(3) >> 4];
  const channelCount = assignment < 8 ? assignment + 1 : assignment <= 10 ? 2 : 0;
  const ones = Math.clz32(~(byte(4) << 24));
  if (sizeCode === 0 || channelCount === 0 || rateCode === 15 || ones === 1 || ones > 7)
    return undefined;
  let [number, place] = [byte(4) & (0x7f >> ones), 5];
  for (; place < 4 + ones; place++) number = number * 64 + (byte(place) & 63);
  let frameCount = sizeCode >= 8 ? 2 ** sizeCode : sizeCode === 1 ? 192 : 144 * 2 ** sizeCode;
  if (sizeCode === 6 || sizeCode === 7) {
    frameCount = (sizeCode === 7 ? byte(place++) * 256 : 0) + byte(place++) + 1;
  }
  const statedRate = rateCode === 12 ? byte(place) : byte(place) * 256 + byte(place + 1);
  const rate = (RATES[rateCode] ?? statedRate * (RATE_UNITS[rateCode] ?? 0)) || usual.rate;
  const bits = SAMPLE_BITS[(byte(3) >> 1) & 7] || usual.bits;
  place += rateCode === 12 ? 2 : rateCode > 12 ? 3 : 1;
  if (crcOf(CRC_8, bytes.subarray(offset, offset + place)) !== 0) return undefined;
  const countsSamples = byte(1) & 1;
  const isUsual = rate === usual.rate && bits === usual.bits && channelCount === usual.channelCount;
  const shape = isUsual
    ? usual
    : {
        rate,
        bits,
        channelCount,
        maxFrames: usual.maxFrames,
        usualFrames: usual.usualFrames && frameCount,
      };
  return {
    offset,
    firstFrame: number * (countsSamples ? 1 : shape.usualFrames || 1),
    frameCount,
    shape,
  };
}

/** `undefined` unless the header of a frame of this shape is at `offset`. */
export function flacFrameAt(
  bytes: Buffer,
  offset: number,
  shape: FlacShape,
): FlacFrame | undefined {
  const frame = anyFrameAt(bytes, offset, shape);
  return frame?.shape === shape ? frame : undefined;
}

/** Audio spells a header by chance every few tens of megabytes, but not a whole frame. */
function isSound(source: ByteSource, frame: FlacFrame): boolean {
  const { bits, usualFrames, channelCount } = frame.shape;
  const { offset, firstFrame, frameCount } = frame;
  const bytes = source.read(
    offset,
    64 + Math.ceil((frameCount * channelCount * (bits + 2)) / 8) * 2,
  );
  const planes = Array.from({ length: channelCount }, () => new Int32Array(1));
  return addon().decodeFlac({ bytes, bits, usualFrames, firstFrame, planes }) > 0;
}

/** The sound frames that start from `from` on, and before `to`: of this shape, or of the others. */
export function* flacFramesIn(
  source: ByteSource,
  from: number,
  to: number,
  shape: FlacShape,
  which: 'same' | 'other' | 'any' = 'same',
): Generator<FlacFrame> {
  for (let start = from; start < to; start += SEARCH_BYTES) {
    const bytes = source.read(start, SEARCH_BYTES + MAX_HEADER_BYTES);
    const end = Math.min(SEARCH_BYTES, to - start);
    for (let at = bytes.indexOf(0xff); at >= 0 && at < end; at = bytes.indexOf(0xff, at + 1)) {
      const header = (bytes[at + 1] ?? 0) >> 1 === 0x7c && anyFrameAt(bytes, at, shape);
      if (!header || which === (header.shape === shape ? 'other' : 'same')) continue;
      const frame = { ...header, offset: start + at };
      if (isSound(source, frame)) yield frame;
    }
  }
}

export function findFlacFrame(...search: Parameters<typeof flacFramesIn>): FlacFrame | undefined {
  return flacFramesIn(...search).next().value;
}
