/** CD-TEXT's unit: a type, a track, a sequence number, a place, 12 bytes of payload, and a CRC. */
import { crcOf, crcTable } from '../../system/crc.ts';
import type { TextField } from '../disc.ts';

export const PACK_BYTES = 18;
export const PAYLOAD_BYTES = 12;
export const MAX_BLOCKS = 8;
export const MAX_BLOCK_PACKS = 256;
export const SIZE_INFO = 0x8f;
export const BINARY_TYPES = [0x88, 0x89];

export const PACK_TYPES: Readonly<Record<TextField, number>> = {
  title: 0x80,
  performer: 0x81,
  songwriter: 0x82,
  composer: 0x83,
  arranger: 0x84,
  message: 0x85,
  discId: 0x86,
  genre: 0x87,
  closedInfo: 0x8d,
  code: 0x8e,
};

/** The other fields are single bytes in any language. */
export const canBeWide = (field: TextField): boolean => PACK_TYPES[field] <= PACK_TYPES.message;
export const isDiscOnly = (field: TextField): boolean => field === 'discId' || field === 'genre';

const CCITT = crcTable(16, 0x1021);

/** Adds the check that CD-TEXT and the Q subchannel share. */
export function withCrc(bytes: Iterable<number>): Buffer {
  const body = Uint8Array.from(bytes);
  const crc = crcOf(CCITT, body) ^ 0xffff;
  return Buffer.from([...body, crc >> 8, crc & 0xff]);
}

export function hasGoodCrc(bytes: Uint8Array): boolean {
  return withCrc(bytes.subarray(0, -2)).equals(bytes);
}

/** The lead-in carries six bits in each byte. */
export function toSixBits(packs: Buffer): Buffer {
  const wide = Buffer.alloc((packs.length / 3) * 4);
  for (let at = 0; at < wide.length; at++) {
    wide[at] = (packs.readUIntBE(3 * (at >> 2), 3) >> (18 - 6 * (at & 3))) & 0x3f;
  }
  return wide;
}

export function fromSixBits(wide: Uint8Array): Buffer {
  const packs = Buffer.alloc((wide.length / 4) * 3);
  for (let at = 0; at < wide.length; at += 4) {
    const bits = wide.subarray(at, at + 4).reduce((sum, byte) => (sum << 6) | (byte & 0x3f), 0);
    packs.writeUIntBE(bits, (at / 4) * 3, 3);
  }
  return packs;
}
