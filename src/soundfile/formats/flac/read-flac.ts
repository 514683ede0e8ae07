import { shapeOf } from '../../base/block-grid.ts';
import type { ByteSource } from '../../base/byte-source.ts';
import type { Header } from '../../base/header.ts';
import { orWarn, sortCues } from '../../base/metadata.ts';
import { flacMask } from '../../codecs/flac-frames.ts';
import { afterId3 } from '../../tags/id3.ts';
import { readVorbisComments } from '../../tags/vorbis-comments.ts';
import { commentsIn, cuesOfSheet, readEmbeddedSheet } from './embedded-sheet.ts';
import { flacAudio, metadataBlocks } from './flac-parts.ts';

export function readFlac(source: ByteSource): Header {
  const offset = afterId3(source);
  const warnings: string[] = [];
  const audio = flacAudio(source, offset, warnings);
  const blocks = metadataBlocks(source, offset);
  const comments = commentsIn(source, blocks);
  const tags = orWarn(warnings, () => comments && readVorbisComments(comments)) ?? {};
  const { rate, channelCount } = shapeOf(audio);
  const channelMask = flacMask(channelCount, comments);
  const sheet = orWarn(warnings, () => readEmbeddedSheet(source, blocks));
  const cues = sheet ? sortCues(cuesOfSheet(sheet, rate)) : [];
  return {
    container: 'FLAC',
    audio,
    metadata: { tags, cues, channelMask },
    warnings,
  };
}
