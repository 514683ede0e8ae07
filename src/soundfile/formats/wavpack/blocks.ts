/** WavPack's blocks. Each holds one or two channels, and a group of them holds all for a time. */
import type { ByteSource } from '../../base/byte-source.ts';

export interface Block {
  readonly offset: number;
  readonly endOffset: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  /** The length of the whole file, where its first block states it. */
  readonly statedFrames?: number;
  readonly flags: number;
}

export const FLAGS = {
  mono: 4,
  float: 0x80,
  startsGroup: 0x800,
  endsGroup: 0x1000,
  dsd: 1 << 31,
} as const;

const HEADER_BYTES = 32;
const MAX_BLOCK_BYTES = 16 << 20;
const MAX_BLOCK_FRAMES = 1 << 20;
const RATES = [
  6000, 8000, 9600, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200,
  96_000, 192_000,
];
const [CHANNELS_ID, RATE_ID] = [0x0d, 0x27];

function blockAt(source: ByteSource, offset: number): Block | undefined {
  const header = source.read(offset, HEADER_BYTES);
  if (header.length < HEADER_BYTES || header.toString('latin1', 0, 4) !== 'wvpk') return undefined;
  const [byteCount, frameCount] = [8 + header.readUInt32LE(4), header.readUInt32LE(20)];
  const isSane = byteCount >= HEADER_BYTES && byteCount <= MAX_BLOCK_BYTES && header[9] === 4;
  if (!isSane || frameCount > MAX_BLOCK_FRAMES) return undefined;
  const stated = header.readUInt32LE(12);
  return {
    offset,
    endOffset: offset + byteCount,
    firstFrame: header.readUInt8(10) * 2 ** 32 + header.readUInt32LE(16),
    frameCount,
    statedFrames: stated === 0xffffffff ? undefined : header.readUInt8(11) * 0xffffffff + stated,
    flags: header.readInt32LE(24),
  };
}

/** The blocks of the group that starts at `offset`, as one. `undefined` unless all are there. */
export function groupAt(source: ByteSource, offset: number): Block | undefined {
  const first = blockAt(source, offset);
  if (!first || (first.frameCount > 0 && !(first.flags & FLAGS.startsGroup))) return undefined;
  let last: Block | undefined = first;
  while (last && last.frameCount > 0 && !(last.flags & FLAGS.endsGroup)) {
    last = blockAt(source, last.endOffset);
    if (last && last.flags & FLAGS.startsGroup) return undefined;
  }
  return last && last.endOffset <= source.size
    ? { ...first, endOffset: last.endOffset }
    : undefined;
}

function fieldOf(source: ByteSource, offset: number, wantedId: number): Buffer | undefined {
  const end = blockAt(source, offset)?.endOffset ?? 0;
  for (let at = offset + HEADER_BYTES; at + 4 <= end; ) {
    const word = source.read(at, 4).readUInt32LE();
    const [headerBytes, wordCount] = word & 0x80 ? [4, word >>> 8] : [2, (word >> 8) & 0xff];
    if ((word & 0x3f) === wantedId) {
      return source.read(at + headerBytes, 2 * wordCount - (word & 0x40 ? 1 : 0));
    }
    at += headerBytes + 2 * wordCount;
  }
  return undefined;
}

const numberIn = (bytes: Buffer | undefined): number =>
  bytes?.length ? bytes.readUIntLE(0, Math.min(4, bytes.length)) : 0;

export interface WavPackShape {
  readonly rate: number;
  readonly channelCount: number;
  readonly channelMask?: number;
  /** Samples fill whole bytes, from the top. */
  readonly bits: number;
}

export function shapeOfGroup(source: ByteSource, { offset, flags }: Block): WavPackShape {
  const channels = fieldOf(source, offset, CHANNELS_ID);
  // The long form counts from one, and has the number of streams before the mask.
  const isLong = (channels?.length ?? 0) > 5;
  const bits = 8 * ((flags & 3) + 1);
  return {
    rate: RATES[(flags >> 23) & 15] ?? numberIn(fieldOf(source, offset, RATE_ID)),
    channelCount: channels?.length
      ? channels.readUInt8() + Number(isLong)
      : flags & FLAGS.mono
        ? 1
        : 2,
    channelMask: numberIn(channels?.subarray(isLong ? 3 : 1)) || undefined,
    bits,
  };
}
