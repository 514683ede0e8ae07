import type { ByteSource } from '../base/byte-source.ts';
import { FieldReader } from '../base/fields.ts';
import type { Extra, TagEntry } from '../base/metadata.ts';
import { NO_TAGGING, type Tagging, taggingOf, uncopied } from '../base/tagging.ts';
import { beforeNul, decoderFor } from './legacy-text.ts';
import { FRONT_COVER, pictureOf } from './pictures.ts';
import { tagNameOf } from './tag-names.ts';

export const ID3V1_BYTES = 128;
const FOOTER_BYTES = 32;
const MAX_ITEMS = 10_000;
const MAX_ITEM_BYTES = 16 << 20;
const IS_BINARY = 2;

/** The APE tag at the end of a file. */
export function apeTagging(source: ByteSource): Tagging {
  const footerOffset = [0, ID3V1_BYTES]
    .map((laterBytes) => source.size - laterBytes - FOOTER_BYTES)
    .find((offset) => offset >= 0 && source.ascii(offset, 8) === 'APETAGEX');
  if (footerOffset === undefined) return NO_TAGGING;
  const footer = source.read(footerOffset, FOOTER_BYTES);
  let offset = Math.max(0, footerOffset + FOOTER_BYTES - footer.readUInt32LE(12));
  const texts: [string, Buffer][] = [];
  const extras: Extra[] = [];
  for (
    let left = Math.min(MAX_ITEMS, footer.readUInt32LE(16));
    left > 0 && offset < footerOffset;
    left--
  ) {
    const fields = new FieldReader(source.read(offset, 8 + 256), false, 'tag');
    const [byteCount, flags, key] = [fields.unsigned(4), fields.unsigned(4), fields.text()];
    offset += 8 + key.length + 1;
    const name = /^year$/i.test(key) ? 'date' : tagNameOf(key);
    const body = source.read(offset, Math.min(byteCount, MAX_ITEM_BYTES));
    if (body.length < byteCount) extras.push(uncopied(name));
    else if (!(flags & IS_BINARY)) texts.push([name, body]);
    else if (name.startsWith('cover art')) {
      const role = name.includes('front') ? FRONT_COVER : name.includes('back') ? 4 : 0;
      extras.push(pictureOf(body.subarray(beforeNul(body).length + 1), { role }));
    } else extras.push(uncopied(name));
    offset += byteCount;
  }
  const decode = decoderFor(texts.map(([, body]) => body));
  return taggingOf(
    texts.map(([name, body]): TagEntry => [name, decode(body).split('\0')]),
    extras,
  );
}
