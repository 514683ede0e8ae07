/** A FLAC file may hold a cue sheet: as text in a comment, as a block of its own, or both. */
import { ByteSource } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';
import type { Cue } from '../../base/metadata.ts';
import { afterId3, MAX_TAG_BYTES } from '../../tags/id3.ts';
import { type MetadataBlock, metadataBlocks } from './flac-parts.ts';

const BLOCK = { comments: 4, cueSheet: 5 } as const;
const SECTORS_PER_SECOND = 75;

export interface EmbeddedTrack {
  readonly number: number;
  readonly isrc: string;
  readonly hasPreemphasis: boolean;
  readonly indices: readonly { readonly number: number; readonly frame: number }[];
}

export interface EmbeddedSheet {
  /** Only this has titles. */
  readonly text?: string;
  readonly catalog?: string;
  readonly tracks: readonly EmbeddedTrack[];
}

function bodyOf(
  source: ByteSource,
  blocks: readonly MetadataBlock[],
  type: number,
): Buffer | undefined {
  const block = blocks.find((each) => each.type === type);
  return block && source.read(block.offset, Math.min(block.byteCount, MAX_TAG_BYTES));
}

export const commentsIn = (
  source: ByteSource,
  blocks: readonly MetadataBlock[],
): Buffer | undefined => bodyOf(source, blocks, BLOCK.comments);

function readBlock(body: Buffer): EmbeddedSheet {
  const fields = new FieldReader(body, true, 'CUESHEET block');
  const code = (byteCount: number): string =>
    fields.bytes(byteCount).toString('latin1').replace(/\0.*/s, '');
  const catalog = code(128);
  fields.bytes(267);
  const tracks = fields.repeat(fields.unsigned(1), (): EmbeddedTrack => {
    const [start, number, isrc] = [fields.unsigned(8), fields.unsigned(1), code(12)];
    const hasPreemphasis = (fields.bytes(14).readUInt8() & 0x40) > 0;
    const indices = fields.repeat(fields.unsigned(1), () => ({
      frame: start + fields.unsigned(8),
      number: fields.bytes(4).readUInt8(),
    }));
    return { number, isrc, hasPreemphasis, indices };
  });
  // The lead-out has no index.
  return { catalog, tracks: tracks.filter(({ indices }) => indices.length > 0) };
}

/** `undefined` if there is none. Throws a FormatError if its block is damaged. */
export function readEmbeddedSheet(
  source: ByteSource,
  blocks: readonly MetadataBlock[],
): EmbeddedSheet | undefined {
  const comments = commentsIn(source, blocks);
  const at = comments?.toString('latin1').search(/CUESHEET=/i) ?? -1;
  const text =
    at >= 4 ? comments?.toString('utf8', at + 9, at + comments.readUInt32LE(at - 4)) : undefined;
  const body = bodyOf(source, blocks, BLOCK.cueSheet);
  const sheet = {
    text: /^\s*TRACK\s/im.test(text ?? '') ? text : undefined,
    ...(body ? readBlock(body) : { tracks: [] }),
  };
  return sheet.text || sheet.tracks.length > 0 ? sheet : undefined;
}

/** Never throws: a file that cannot be read has none. */
export function embeddedSheetOf(path: string): EmbeddedSheet | undefined {
  let source: ByteSource | undefined;
  try {
    source = new ByteSource(path);
    const offset = afterId3(source);
    return source.ascii(offset, 4) === 'fLaC'
      ? readEmbeddedSheet(source, metadataBlocks(source, offset))
      : undefined;
  } catch {
    return undefined;
  } finally {
    source?.close();
  }
}

/** One where each track starts. The block's places are exact at any rate, so they come first. */
export function cuesOfSheet({ text = '', tracks }: EmbeddedSheet, rate: number): Cue[] {
  const written = text.split(/^\s*TRACK\s.*/im).slice(1);
  return Array.from({ length: tracks.length || written.length }, (_, place): Cue[] => {
    const lines = written[place] ?? '';
    const [, minutes, seconds, sectors] = /^\s*INDEX\s+0?1\s+(\d+):(\d+):(\d+)/im.exec(lines) ?? [];
    const frame =
      tracks[place]?.indices.find(({ number }) => number === 1)?.frame ??
      Math.round(
        (Number(minutes) * 60 + Number(seconds) + Number(sectors) / SECTORS_PER_SECOND) * rate,
      );
    const title = /^\s*TITLE\s+"?(.*?)"?\s*$/im.exec(lines)?.[1];
    return Number.isNaN(frame) ? [] : [{ frame, label: title || `Track ${place + 1}` }];
  }).flat();
}
