/** ID3 tags, which the MP3 decoder's package parses for us. */
import { parseMeta } from '@audio/decode-mp3/meta';
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { orWarn, type Tags, tagsOf } from '../base/metadata.ts';

/** Text comes first in a tag; past this there are only pictures. */
export const MAX_TAG_BYTES = 4 << 20;

export function id3Tags(source: ByteSource, offset: number, byteCount: number): Tags {
  const bytes = source.read(offset, Math.min(byteCount, MAX_TAG_BYTES));
  try {
    const { year, lyrics: _, ...others } = parseMeta(bytes)?.meta ?? {};
    return tagsOf(Object.entries({ ...others, date: year }));
  } catch {
    throw new FormatError('its tag is damaged');
  }
}

function id3Bytes(header: Buffer): number {
  const hasFooter = header.readUInt8(5) & 0x10;
  return (hasFooter ? 20 : 10) + header.subarray(6, 10).reduce((n, byte) => n * 128 + byte, 0);
}

/** The offset after any ID3v2 tags at the start of a file. */
export function afterId3(source: ByteSource): number {
  let offset = 0;
  while (source.ascii(offset, 3) === 'ID3' && offset + 10 <= source.size) {
    offset += id3Bytes(source.read(offset, 10));
  }
  return offset;
}

/** What an ID3v2 tag at the start of a file says. A faulty one costs a warning. */
export function leadingTags(source: ByteSource, warnings: string[]): Tags {
  const byteCount = afterId3(source);
  return (byteCount > 0 && orWarn(warnings, () => id3Tags(source, 0, byteCount))) || {};
}

/** The size of the ID3 or APE tag that starts at `at`, or 0 if none does. */
export function tagBytesAt(bytes: Buffer, at: number): number {
  const header = bytes.subarray(at, at + 32);
  const mark = header.toString('latin1', 0, 8);
  if (mark.startsWith('ID3') && header.length >= 10) {
    const isSane = header.readUInt8(3) <= 4 && (header.readUInt32BE(6) & 0x80808080) === 0;
    return isSane ? id3Bytes(header) : 0;
  }
  if (mark.startsWith('TAG')) return 128;
  if (mark !== 'APETAGEX' || header.length < 32) return 0;
  const isHeader = header.readUInt8(23) & 0x20;
  return 32 + (isHeader ? header.readUInt32LE(12) : 0);
}
