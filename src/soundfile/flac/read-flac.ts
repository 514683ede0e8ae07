import type { ByteSource } from '../byte-source.ts';
import { usualMask } from '../channels.ts';
import { readVorbisComments } from '../compressed/vorbis-comments.ts';
import { shapeOf } from '../decoding/block-grid.ts';
import type { Header } from '../header.ts';
import { afterId3, MAX_TAG_BYTES } from '../id3.ts';
import { NO_METADATA, orWarn } from '../metadata.ts';
import { flacAudio, metadataBlocks } from './flac-parts.ts';

const COMMENT_BLOCK = 4;

export function readFlac(source: ByteSource): Header {
  const offset = afterId3(source);
  const warnings: string[] = [];
  const audio = flacAudio(source, offset, warnings);
  const block = metadataBlocks(source, offset).find(({ type }) => type === COMMENT_BLOCK);
  const comments = block && source.read(block.offset, Math.min(block.byteCount, MAX_TAG_BYTES));
  const tags = orWarn(warnings, () => comments && readVorbisComments(comments)) ?? {};
  const channelMask = usualMask(shapeOf(audio).channelCount);
  return { container: 'FLAC', audio, metadata: { ...NO_METADATA, tags, channelMask }, warnings };
}
