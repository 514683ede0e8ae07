/** ID3 tags, which the MP3 decoder's package parses for us. */
import { parseMeta } from '@audio/decode-mp3/meta';
import { type ByteSource, FormatError } from './byte-source.ts';
import { type Tags, tagsOf } from './metadata.ts';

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

/** The offset after any ID3v2 tags at the start of a file. */
export function afterId3(source: ByteSource): number {
  let offset = 0;
  while (source.ascii(offset, 3) === 'ID3' && offset + 10 <= source.size) {
    const header = source.read(offset, 10);
    const hasFooter = header.readUInt8(5) & 0x10;
    offset += (hasFooter ? 20 : 10) + header.subarray(6).reduce((n, byte) => n * 128 + byte, 0);
  }
  return offset;
}
