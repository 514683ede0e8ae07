/** All that a copy of a file should carry. Opening one keeps only the text of its tags. */
import { fileError } from '../system/errors.ts';
import { ByteSource } from './base/byte-source.ts';
import { type Extra, type Metadata, orWarn } from './base/metadata.ts';
import { mergeTaggings, NO_TAGGING, type Tagging, taggingOf, uncopied } from './base/tagging.ts';
import { wholeAiffTagging } from './formats/aiff/metadata-chunks.ts';
import { aiffChunks } from './formats/aiff/read-aiff.ts';
import { metadataBlocks } from './formats/flac/flac-parts.ts';
import { wholeWavTagging } from './formats/wav/metadata-chunks.ts';
import { wavChunks } from './formats/wav/read-wav.ts';
import type { Soundfile } from './open-soundfile.ts';
import { afterId3, MAX_WHOLE_TAG_BYTES, outerTagging } from './tags/id3.ts';
import { matroskaTagging } from './tags/matroska-tags.ts';
import { mp4Tagging } from './tags/mp4-tags.ts';
import { pictureOfBlock } from './tags/pictures.ts';
import { vorbisTagging } from './tags/vorbis-comments.ts';

const FLAC_BLOCKS = { application: 2, comments: 4, picture: 6 };
const MAX_CAF_CHUNKS = 1000;
const MAX_OGG_PAGES = 20_000;

function flacTagging(source: ByteSource, start: number, warnings: string[]): Tagging {
  const parts = metadataBlocks(source, start).map(({ type, offset, byteCount }) =>
    orWarn(warnings, () => {
      const body = (): Buffer => source.read(offset, byteCount);
      if (type === FLAC_BLOCKS.comments) return vorbisTagging(body());
      if (type === FLAC_BLOCKS.picture) return taggingOf([], [pictureOfBlock(body())]);
      if (type !== FLAC_BLOCKS.application) return undefined;
      return taggingOf([], [{ name: 'APPLICATION block', home: 'flac', id: '', body: body() }]);
    }),
  );
  return mergeTaggings(...parts);
}

/** From the second packet of the first stream that is sound. */
function oggTagging(source: ByteSource, start: number): Tagging {
  const pieces: Buffer[] = [];
  let serial: number | undefined;
  for (let at = start, count = 0; at < MAX_WHOLE_TAG_BYTES && count < MAX_OGG_PAGES; count++) {
    const head = source.read(at, 27 + 255);
    if (head.length < 27 || head.toString('latin1', 0, 4) !== 'OggS') break;
    const sizes = head.subarray(27, 27 + head.readUInt8(26));
    const body = source.read(
      at + 27 + sizes.length,
      sizes.reduce((sum, size) => sum + size, 0),
    );
    at += 27 + sizes.length + body.length;
    if (head.readUInt32LE(14) === serial) {
      pieces.push(body);
      if (sizes.every((size) => size === 255)) continue;
      const packet = Buffer.concat(pieces);
      const mark = /^(.vorbis|OpusTags)/s.exec(packet.toString('latin1', 0, 8))?.[0];
      return vorbisTagging(packet.subarray(mark?.length ?? 4));
    }
    if (/^(.vorbis|OpusHead|.FLAC)/s.test(body.toString('latin1', 0, 8)))
      serial ??= head.readUInt32LE(14);
  }
  return NO_TAGGING;
}

function cafTagging(source: ByteSource): Tagging {
  const extras: Extra[] = [];
  for (let at = 8, count = 0; at + 12 <= source.size && count < MAX_CAF_CHUNKS; count++) {
    const id = source.ascii(at, 4);
    if (/^(?!desc|data|chan|kuki|pakt|info|free)\w{4}$/.test(id))
      extras.push(uncopied(`${id} chunk`));
    at += 12 + Number(source.read(at + 4, 8).readBigUInt64BE());
  }
  return taggingOf([], extras);
}

function taggingIn(source: ByteSource, warnings: string[]): Tagging {
  const start = afterId3(source);
  const mark = source.ascii(start, 8);
  if (/^(RIFF|RIFX|RF64|BW64|riff)/.test(mark)) return wholeWavTagging(wavChunks(source));
  if (mark.startsWith('FORM')) return wholeAiffTagging(aiffChunks(source));
  if (mark.startsWith('caff')) return cafTagging(source);
  if (mark.startsWith('\x1aE\xdf\xa3')) return matroskaTagging(source);
  if (/(ftyp|moov|mdat|wide|free|skip)$/.test(mark)) return mp4Tagging(source);
  const outer = outerTagging(source, warnings);
  if (mark.startsWith('fLaC')) return mergeTaggings(outer, flacTagging(source, start, warnings));
  return mark.startsWith('OggS') ? mergeTaggings(outer, oggTagging(source, start)) : outer;
}

/** Reads the file again, for its repeated values, pictures and chunks. Faults go into `warnings`. */
export function wholeMetadataOf(
  { path, container, metadata }: Soundfile,
  name: string,
  warnings: string[],
): Metadata {
  if (/^(raw|CDR)$/i.test(container)) return metadata;
  let source: ByteSource | undefined;
  try {
    const opened = new ByteSource(path);
    source = opened;
    return {
      ...metadata,
      ...mergeTaggings(
        metadata,
        orWarn(warnings, () => taggingIn(opened, warnings)),
      ),
    };
  } catch (error) {
    throw fileError('read', name, error);
  } finally {
    source?.close();
  }
}
