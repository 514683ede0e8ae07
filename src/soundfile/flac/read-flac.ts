import type { ByteSource } from '../byte-source.ts';
import { usualMask } from '../channels.ts';
import { shapeOf } from '../decoding/block-grid.ts';
import type { Header } from '../header.ts';
import { afterId3 } from '../id3.ts';
import { orWarn, sortCues } from '../metadata.ts';
import { readVorbisComments } from '../vorbis-comments.ts';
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
  const stated = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=(0x[\da-f]{1,8})/i.exec(
    comments?.toString('latin1') ?? '',
  )?.[1];
  const channelMask =
    stated && channelCount > 2 ? Number(stated) || undefined : usualMask(channelCount);
  const sheet = orWarn(warnings, () => readEmbeddedSheet(source, blocks));
  const cues = sheet ? sortCues(cuesOfSheet(sheet, rate)) : [];
  return {
    container: 'FLAC',
    audio,
    metadata: { tags, cues, channelMask },
    warnings,
  };
}
