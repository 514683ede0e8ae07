import type { ByteSource } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';
import { type Tags, tagsOf } from '../../base/metadata.ts';
import { MAX_TAG_BYTES } from '../../tags/id3.ts';
import { tagNameOf } from '../../tags/vorbis-comments.ts';

const FOOTER_BYTES = 32;
const ID3V1_BYTES = 128;
const RENAMED = new Map([
  ['year', 'date'],
  ['track', 'tracknumber'],
  ['disc', 'discnumber'],
  ['album artist', 'albumartist'],
]);

/** The APEv2 tag at the end of a file. */
export function apeTags(source: ByteSource): Tags {
  const footerOffset = [0, ID3V1_BYTES]
    .map((laterBytes) => source.size - laterBytes - FOOTER_BYTES)
    .find((offset) => offset >= 0 && source.ascii(offset, 8) === 'APETAGEX');
  if (footerOffset === undefined) return {};
  const footer = source.read(footerOffset, FOOTER_BYTES);
  let offset = Math.max(0, footerOffset + FOOTER_BYTES - footer.readUInt32LE(12));
  const entries: [string, string][] = [];
  for (let left = footer.readUInt32LE(16); left > 0 && offset < footerOffset; left--) {
    const fields = new FieldReader(source.read(offset, 8 + 256), false, 'tag');
    const [byteCount, flags, key] = [fields.unsigned(4), fields.unsigned(4), fields.text()];
    offset += 8 + key.length + 1;
    const name = tagNameOf(RENAMED.get(key.toLowerCase()) ?? key);
    if (name && (flags & 6) === 0) {
      entries.push([name, source.read(offset, Math.min(byteCount, MAX_TAG_BYTES)).toString()]);
    }
    offset += byteCount;
  }
  return tagsOf(entries.flatMap(([name, text]) => text.split('\0').map((one) => [name, one])));
}
