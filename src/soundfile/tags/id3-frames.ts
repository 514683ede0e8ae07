/** Takes an ID3v2 tag of any version apart into its frames. */
import { inflateSync } from 'node:zlib';
import { FormatError } from '../base/byte-source.ts';
import { nameTable } from './tag-names.ts';

export interface Id3Frame {
  readonly id: string;
  readonly version: number;
  /** Absent if it is encrypted, or cut short. */
  readonly body?: Buffer;
}

const MAX_FRAMES = 10_000;
const MAX_INFLATED_BYTES = 16 << 20;
const TAG_FLAGS = { unsynchronised: 0x80, extended: 0x40 };
const V3_FLAGS = {
  compressed: 0x80,
  encrypted: 0x40,
  grouped: 0x20,
  sized: 0x80,
  unsynchronised: 0,
};
const V4_FLAGS = { compressed: 8, encrypted: 4, grouped: 0x40, sized: 1, unsynchronised: 2 };
const V2_IDS = nameTable(`
  TT1 TIT1  TT2 TIT2  TT3 TIT3  TP1 TPE1  TP2 TPE2  TP3 TPE3  TP4 TPE4  TAL TALB  TRK TRCK  TPA TPOS
  TCM TCOM  TCO TCON  TYE TYER  TDA TDAT  TIM TIME  TCR TCOP  TPB TPUB  TRC TSRC  TBP TBPM  TKE TKEY
  TSS TSSE  TEN TENC  TXT TEXT  TLA TLAN  TMT TMED  TCP TCMP  TOR TORY  TOT TOAL  TOA TOPE  TLE TLEN
  TXX TXXX  COM COMM  ULT USLT  PIC APIC  WAR WOAR  WXX WXXX`);

export const syncsafeAt = (bytes: Buffer, at: number): number =>
  bytes.subarray(at, at + 4).reduce((sum, byte) => sum * 128 + byte, 0);

const resynchronised = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString('latin1').replaceAll('\xff\0', '\xff'), 'latin1');

function plainBody(stored: Buffer, flags: number, version: number): Buffer | undefined {
  const known = version === 4 ? V4_FLAGS : V3_FLAGS;
  if (flags & known.encrypted) return undefined;
  const bytes = flags & known.unsynchronised ? resynchronised(stored) : stored;
  const body = bytes.subarray((flags & known.grouped ? 1 : 0) + (flags & known.sized ? 4 : 0));
  if (!(flags & known.compressed)) return body;
  try {
    return inflateSync(body, { maxOutputLength: MAX_INFLATED_BYTES });
  } catch {
    return undefined;
  }
}

function frameBytesAt(bytes: Buffer, at: number, version: number): number {
  if (version === 2) return bytes.readUIntBE(at + 3, 3);
  const [plain, syncsafe] = [bytes.readUInt32BE(at + 4), syncsafeAt(bytes, at + 4)];
  if (version === 3 || plain & 0x80808080) return plain;
  // iTunes has written version 4 with the sizes of version 3.
  const fits = (size: number): boolean =>
    at + 10 + size <= bytes.length &&
    /^([A-Z\d]{4}|\0*$)/.test(bytes.toString('latin1', at + 10 + size, at + 14 + size));
  return fits(syncsafe) || !fits(plain) ? syncsafe : plain;
}

export function id3Frames(tag: Buffer): Id3Frame[] {
  if (tag.length < 10 || tag.toString('latin1', 0, 3) !== 'ID3') return [];
  const [version, tagFlags] = [tag.readUInt8(3), tag.readUInt8(5)];
  if (version < 2 || version > 4) throw new FormatError('its tag is damaged');
  const isUnsynchronised = tagFlags & TAG_FLAGS.unsynchronised;
  const stored = tag.subarray(10, 10 + syncsafeAt(tag, 6));
  const bytes = isUnsynchronised && version < 4 ? resynchronised(stored) : stored;
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  let at = 0;
  if (tagFlags & TAG_FLAGS.extended && bytes[0] === 0) {
    at = syncsafeAt(bytes, 0) + (version === 3 ? 4 : 0);
  }
  const frames: Id3Frame[] = [];
  while (at + headerBytes <= bytes.length && frames.length < MAX_FRAMES) {
    const id = bytes.toString('latin1', at, at + idBytes);
    if (!/^[A-Z\d]{3}[A-Z\d \0]?$/.test(id)) break;
    const end = at + headerBytes + frameBytesAt(bytes, at, version);
    let flags = version === 2 ? 0 : bytes.readUInt8(at + 9);
    if (isUnsynchronised && version === 4) flags |= V4_FLAGS.unsynchronised;
    const isWhole = end <= bytes.length;
    const body = isWhole
      ? plainBody(bytes.subarray(at + headerBytes, end), flags, version)
      : undefined;
    const trimmed = id.replace(/[ \0]/, '');
    if (body?.length !== 0) frames.push({ id: V2_IDS.get(trimmed) ?? trimmed, version, body });
    at = end;
  }
  return frames;
}
