/** Writes tags as Vorbis comments, which FLAC and Opus use too, and as ID3v2.4. */
import { FieldWriter } from '../base/fields.ts';
import type { Extra } from '../base/metadata.ts';
import { filterTagging, type Tagging, valuesOf } from '../base/tagging.ts';
import { isPicture, readPicture } from './pictures.ts';
import { ID3_NAMES, SPELLED_KEYS, VORBIS_KEYS } from './tag-names.ts';

const ID3_IDS = new Map([...ID3_NAMES].reverse().map(([id, name]) => [name, id]));
const ID3_UTF8 = '\x03';
const UNKNOWN_LANGUAGE = 'XXX';
/** Players drop a date frame that is not in this form. */
const TIMESTAMP = /^\d{4}(-\d\d(-\d\d([T ]\d\d(:\d\d){0,2}Z?)?)?)?$/;
export const MAX_FLAC_BLOCK_BYTES = 2 ** 24 - 1;

export const keptByVorbis = (tagging: Tagging): Tagging =>
  filterTagging(
    tagging,
    (name) => /^[ -<>-}]+$/.test(name),
    (extra) => isPicture(extra) && extra.body.length <= MAX_FLAC_BLOCK_BYTES,
  );

export const fitsId3 = (extra: Extra): boolean => isPicture(extra) || extra.home === 'id3';

export const keptById3 = (tagging: Tagging): Tagging => filterTagging(tagging, () => true, fitsId3);

/** Its extras are pictures. They come last, since a reader may stop at a long one. */
export function vorbisComments(tagging: Tagging): Buffer {
  const comments = [
    ...valuesOf(tagging).flatMap(([name, values]) =>
      values.map((text) => `${VORBIS_KEYS.get(name) ?? name.toUpperCase()}=${text}`),
    ),
    ...(tagging.extras ?? []).map(
      ({ body }) => `METADATA_BLOCK_PICTURE=${Buffer.from(body).toString('base64')}`,
    ),
  ];
  const fields = new FieldWriter(false).integer(4, 3).ascii('QRt').integer(4, comments.length);
  for (const text of comments) fields.integer(4, Buffer.byteLength(text)).bytes(Buffer.from(text));
  return fields.toBuffer();
}

const syncsafe = (size: number): Buffer =>
  Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));

function frame(id: string, ...parts: (string | Uint8Array)[]): Buffer {
  const body = Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)),
  );
  return Buffer.concat([Buffer.from(id), syncsafe(body.length), Buffer.alloc(2), body]);
}

function tagFrames([name, values]: [string, readonly string[]]): Buffer | Buffer[] {
  const [id, texts] = [ID3_IDS.get(name), values.join('\0')];
  if (id?.startsWith('W')) return values.map((address) => frame(id, address));
  const isMisfit = id?.startsWith('TD') && !values.every((text) => TIMESTAMP.test(text));
  if (id && !isMisfit) return frame(id, ID3_UTF8, texts);
  const [, kind, key = ''] = /^(comment|lyrics)(?::(.*))?$/s.exec(name) ?? [];
  const described = `${ID3_UTF8}${UNKNOWN_LANGUAGE}${key}\0`;
  if (kind === 'comment') return frame('COMM', described, texts);
  if (kind === 'lyrics') return frame('USLT', described, values.join('\n\n'));
  return frame('TXXX', ID3_UTF8, `${SPELLED_KEYS.get(name) ?? name.toUpperCase()}\0`, texts);
}

function extraFrames(extras: readonly Extra[]): Buffer[] {
  const descriptions = new Set<string>();
  return extras.map((extra) => {
    if (!isPicture(extra)) return frame(extra.id, extra.body);
    const { role, mediaType, description, image } = readPicture(extra);
    // No two pictures may have the same description.
    const own = descriptions.has(description)
      ? `${description} ${descriptions.size + 1}`
      : description;
    descriptions.add(own);
    return frame('APIC', `${ID3_UTF8}${mediaType}\0`, Buffer.of(role), `${own}\0`, image);
  });
}

/** Empty if there is nothing that ID3 holds. */
export function id3Block(tagging: Tagging): Buffer {
  const frames = Buffer.concat([
    ...valuesOf(tagging).flatMap(tagFrames),
    ...extraFrames(tagging.extras?.filter(fitsId3) ?? []),
  ]);
  if (frames.length === 0) return frames;
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), syncsafe(frames.length), frames]);
}

/** Whether WAV's or AIFF's own fields, of one value each, leave something for an ID3 chunk. */
export function needsId3(
  { tags, tagValues, extras = [] }: Tagging,
  hasField: (name: string) => boolean,
): boolean {
  return tagValues !== undefined || extras.some(fitsId3) || !Object.keys(tags).every(hasField);
}
