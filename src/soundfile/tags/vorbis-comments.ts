/** The tags of FLAC and Ogg. The decoder packages' own readers hang on a damaged count. */
import { FieldReader } from '../base/fields.ts';
import { type Extra, orWarn, type TagEntry, type Tags } from '../base/metadata.ts';
import { type Tagging, taggingOf, uncopied } from '../base/tagging.ts';
import { MAX_TAG_BYTES } from './id3.ts';
import { pictureOf, pictureOfBlock } from './pictures.ts';
import { tagNameOf } from './tag-names.ts';

export function vorbisTagging(bytes: Buffer): Tagging {
  const fields = new FieldReader(bytes, false, 'tag');
  fields.bytes(fields.unsigned(4));
  const entries: TagEntry[] = [];
  const extras: Extra[] = [];
  for (let left = fields.unsigned(4); left > 0; left--) {
    const byteCount = fields.unsigned(4);
    // A picture may run on past what has been read.
    if (byteCount > fields.remaining && bytes.length > MAX_TAG_BYTES / 2) {
      extras.push(uncopied('its last tags'));
      break;
    }
    const [, key = '', text = ''] = /^([^=]*)=(.*)/s.exec(fields.text(byteCount)) ?? [];
    const name = tagNameOf(key);
    if (name === 'metadata_block_picture') {
      const picture = orWarn([], () => pictureOfBlock(Buffer.from(text, 'base64')));
      extras.push(picture ?? uncopied('a damaged picture'));
    } else if (name === 'coverart') extras.push(pictureOf(Buffer.from(text, 'base64')));
    else entries.push([name, text]);
  }
  // ffmpeg writes a comment as DESCRIPTION.
  const hasComment = entries.some(([name]) => name === 'comment');
  const named = entries.map(
    ([name, text]): TagEntry => [name === 'description' && !hasComment ? 'comment' : name, text],
  );
  return taggingOf(named, extras);
}

export const readVorbisComments = (bytes: Buffer): Tags => vorbisTagging(bytes).tags;
