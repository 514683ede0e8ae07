/** The Q subchannel: 12 bytes with each sector, which give its place or one of the disc's codes. */
import { clockOf, fromBcd, lbaOf, toBcd, toMsf } from './address.ts';
import { controlOf, type Disc, leadOutOf, type Track, tidyCode, trackAt } from './disc.ts';
import { type IndexMark, LEAD_OUT_TRACK } from './sessions.ts';
import { withCrc } from './text/pack.ts';

export const Q_BYTES = 12;
/** All eight subchannels, P to W. */
export const SUBCHANNEL_BYTES = 96;
const ADR = { position: 1, catalog: 2, isrc: 3 } as const;

/** `undefined` for a frame that holds a code instead. Some drives turn the digits into binary. */
export function positionIn(q: Uint8Array, isBcd = true): IndexMark | undefined {
  if (((q[0] ?? 0) & 15) !== ADR.position) return undefined;
  const [, track = 0, index = 0, , , , , ...clock] = isBcd ? q.map(fromBcd) : q;
  return { track, index, lba: lbaOf(clock) };
}

export function catalogIn(q: Buffer): string | undefined {
  return (q.readUInt8() & 15) === ADR.catalog
    ? tidyCode(q.toString('hex', 1, 8).slice(0, 13))
    : undefined;
}

/** Five characters of six bits each, counted from "0", and then seven digits. */
export function isrcIn(q: Buffer): string | undefined {
  if ((q.readUInt8() & 15) !== ADR.isrc) return undefined;
  const letters = [26, 20, 14, 8, 2].map((shift) => 0x30 + ((q.readUInt32BE(1) >>> shift) & 0x3f));
  return tidyCode(String.fromCharCode(...letters) + q.toString('hex', 5, 9).slice(0, 7));
}

/** Codes take one sector in a hundred, but never one where an index starts. */
function codeFrame(disc: Disc, track: Track, lba: number): number[] | undefined {
  if ([track.pregapLba, track.startLba, ...track.indexLbas].includes(lba)) return undefined;
  const digits = (text: string, byteCount: number): Buffer =>
    Buffer.from(
      text
        .replace(/\D/g, '0')
        .padEnd(2 * byteCount, '0')
        .slice(0, 2 * byteCount),
      'hex',
    );
  if (lba % 100 === 25 && disc.catalog) return [ADR.catalog, ...digits(disc.catalog, 8)];
  if (lba % 100 !== 75 || !track.isrc) return undefined;
  const letters = Buffer.alloc(4);
  const packed = Buffer.from(track.isrc.slice(0, 5)).reduce(
    (sum, byte) => (sum << 6) | ((byte - 0x30) & 0x3f),
    0,
  );
  letters.writeUInt32BE((packed << 2) >>> 0);
  return [ADR.isrc, ...letters, ...digits(track.isrc.slice(5), 4)];
}

export function qFrameAt(disc: Disc, lba: number): Buffer {
  const track = trackAt(disc, lba) ?? disc.tracks.at(lba < 0 ? 0 : -1);
  const control = track ? controlOf(track) << 4 : 0;
  const clock = clockOf(lba).map(toBcd);
  if (!track || lba >= track.endLba) {
    const elapsed = toMsf(lba - leadOutOf(disc)).map(toBcd);
    return withCrc([control | ADR.position, LEAD_OUT_TRACK, 1, ...elapsed, 0, ...clock]);
  }
  const [adr, ...code] = codeFrame(disc, track, lba) ?? [];
  if (adr) return withCrc([control | adr, ...code, clock[2] ?? 0]);
  const index = [track.startLba, ...track.indexLbas].filter((start) => start <= lba).length;
  const elapsed = toMsf(Math.abs(lba - track.startLba)).map(toBcd);
  return withCrc([
    control | ADR.position,
    toBcd(track.number),
    toBcd(index),
    ...elapsed,
    0,
    ...clock,
  ]);
}

/** In raw form each byte has one bit of each subchannel, and Q's is the second highest. */
export function interleaveQ(q: Uint8Array): Uint8Array {
  return Uint8Array.from(
    { length: SUBCHANNEL_BYTES },
    (_, bit) => (((q[bit >> 3] ?? 0) << (bit & 7)) & 0x80) >> 1,
  );
}

export function deinterleaveQ(raw: Uint8Array): Uint8Array {
  return Uint8Array.from({ length: Q_BYTES }, (_, at) =>
    raw.subarray(8 * at, 8 * at + 8).reduce((byte, each) => (byte << 1) | ((each >> 6) & 1), 0),
  );
}
