/** Lays packets out in the pages of one Ogg stream (RFC 3533). */
import { randomInt } from 'node:crypto';
import type { Append } from './encoder.ts';

export const PAGE_HEADER_BYTES = 27;
const MAX_SEGMENTS = 255;
export const FULL_SEGMENT_BYTES = 255;
export const FLAGS = { continued: 1, first: 2, last: 4 };

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte << 24;
  for (let step = 0; step < 8; step++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0);
  return value;
});

function segmentsOf({ length }: Uint8Array): number[] {
  const full = Array<number>(Math.floor(length / FULL_SEGMENT_BYTES)).fill(FULL_SEGMENT_BYTES);
  return [...full, length % FULL_SEGMENT_BYTES];
}

export class OggWriter {
  /** Streams that are joined end to end must differ in this. */
  private readonly serial = randomInt(2 ** 31);
  private pageCount = 0;

  constructor(private readonly append: Append) {}

  /** Starts a page and ends one. Only packets that share a granule position may need several. */
  writePackets(packets: readonly Uint8Array[], granule: number, isLast = false): void {
    const segments = packets.flatMap(segmentsOf);
    let body = Buffer.concat(packets);
    for (let at = 0; at < segments.length; at += MAX_SEGMENTS) {
      const own = segments.slice(at, at + MAX_SEGMENTS);
      const bodyBytes = own.reduce((sum, size) => sum + size, 0);
      const header = Buffer.alloc(PAGE_HEADER_BYTES);
      header.write('OggS');
      header[5] =
        (segments[at - 1] === FULL_SEGMENT_BYTES ? FLAGS.continued : 0) |
        (this.pageCount === 0 ? FLAGS.first : 0) |
        (isLast && at + own.length === segments.length ? FLAGS.last : 0);
      const endsPacket = own.some((size) => size < FULL_SEGMENT_BYTES);
      header.writeBigInt64LE(BigInt(endsPacket ? granule : -1), 6);
      header[26] = own.length;
      this.writePage(Buffer.concat([header, Buffer.from(own), body.subarray(0, bodyBytes)]));
      body = body.subarray(bodyBytes);
    }
  }

  /** Stamps a page with its place in this stream. */
  writePage(page: Buffer): void {
    page.writeUInt32LE(this.serial, 14);
    page.writeUInt32LE(this.pageCount++, 18);
    page.writeUInt32LE(0, 22);
    let crc = 0;
    for (const byte of page) crc = (crc << 8) ^ (CRC_TABLE[(crc >>> 24) ^ byte] as number);
    page.writeInt32LE(crc, 22);
    this.append(page);
  }
}
