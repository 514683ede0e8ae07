/** The tags of FLAC and Ogg. The decoder packages' own readers hang on a damaged count. */
import type { ByteSource } from '../byte-source.ts';
import { FieldReader } from '../fields.ts';
import { MAX_TAG_BYTES } from '../id3.ts';
import { type Tags, tagsOf } from '../metadata.ts';

const RENAMED = new Map([
  ['tracknumber', 'track'],
  ['discnumber', 'disc'],
  ['description', 'comment'],
  ['encoder', 'software'],
]);
const KEPT =
  /^(title|artist|album(artist)?|composer|genre|date|bpm|key|comment|copyright|isrc|publisher)$/;

export function readVorbisComments(bytes: Buffer): Tags {
  const fields = new FieldReader(bytes, false, 'tag');
  fields.bytes(fields.unsigned(4));
  const entries: [string, string][] = [];
  for (let left = fields.unsigned(4); left > 0; left--) {
    const byteCount = fields.unsigned(4);
    // A picture may run on past what has been read.
    if (byteCount > fields.remaining && bytes.length > MAX_TAG_BYTES / 2) break;
    const [, key = '', text = ''] = /^([^=]*)=(.*)/s.exec(fields.text(byteCount)) ?? [];
    const name = RENAMED.get(key.toLowerCase()) ?? KEPT.exec(key.toLowerCase())?.[0];
    if (name) entries.push([name, text]);
  }
  return tagsOf(entries);
}

/** Every Ogg codec has its comments in its second packet. */
export function secondOggPacket(source: ByteSource): Buffer {
  const pages = new FieldReader(source.read(0, MAX_TAG_BYTES), false, 'tag');
  const parts: Buffer[] = [];
  let packet = 0;
  while (packet < 2 && pages.remaining > 27 && pages.offset < 0.9 * MAX_TAG_BYTES) {
    for (const length of pages.bytes(pages.bytes(27).readUInt8(26))) {
      const part = pages.bytes(length);
      if (packet === 1) parts.push(part);
      if (length < 255 && ++packet === 2) break;
    }
  }
  return Buffer.concat(parts);
}
