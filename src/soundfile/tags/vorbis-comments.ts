/** The tags of FLAC and Ogg. The decoder packages' own readers hang on a damaged count. */
import { FieldReader } from '../base/fields.ts';
import { type Tags, tagsOf } from '../base/metadata.ts';
import { MAX_TAG_BYTES } from './id3.ts';

const RENAMED = new Map([
  ['tracknumber', 'track'],
  ['discnumber', 'disc'],
  ['description', 'comment'],
  ['encoder', 'software'],
]);
const KEPT =
  /^(title|artist|album(artist)?|composer|genre|date|bpm|key|comment|copyright|isrc|publisher)$/;

/** Our name for a comment's key, if it is one that is kept. */
export function tagNameOf(key: string): string | undefined {
  return RENAMED.get(key.toLowerCase()) ?? KEPT.exec(key.toLowerCase())?.[0];
}

export function readVorbisComments(bytes: Buffer): Tags {
  const fields = new FieldReader(bytes, false, 'tag');
  fields.bytes(fields.unsigned(4));
  const entries: [string, string][] = [];
  for (let left = fields.unsigned(4); left > 0; left--) {
    const byteCount = fields.unsigned(4);
    // A picture may run on past what has been read.
    if (byteCount > fields.remaining && bytes.length > MAX_TAG_BYTES / 2) break;
    const [, key = '', text = ''] = /^([^=]*)=(.*)/s.exec(fields.text(byteCount)) ?? [];
    const name = tagNameOf(key);
    if (name) entries.push([name, text]);
  }
  return tagsOf(entries);
}
