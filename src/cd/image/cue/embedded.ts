/** A FLAC file with a cue sheet inside is a disc image. */
import {
  type EmbeddedSheet,
  embeddedSheetOf,
} from '../../../soundfile/formats/flac/embedded-sheet.ts';
import { openSoundfile } from '../../../soundfile/open-soundfile.ts';
import { QrtError } from '../../../system/errors.ts';
import { formatMsf, SECTORS_PER_SECOND } from '../../address.ts';
import type { DiscImage } from '../disc-image.ts';
import { type LayoutContext, openMedia } from '../media.ts';
import { readCue } from './read-cue.ts';

export const isFlacName = (path: string): boolean => /\.flac$/i.test(path);
export const hasSheetInside = (path: string): boolean =>
  isFlacName(path) && embeddedSheetOf(path) !== undefined;

function textOfBlock({ catalog, tracks }: EmbeddedSheet, rate: number): string {
  const lines = tracks.flatMap(({ number, isrc, hasPreemphasis, indices }) => [
    `TRACK ${number} AUDIO`,
    isrc && `ISRC ${isrc}`,
    hasPreemphasis && 'FLAGS PRE',
    ...indices.map(
      (index) =>
        `INDEX ${index.number} ${formatMsf(Math.round((index.frame / rate) * SECTORS_PER_SECOND))}`,
    ),
  ]);
  return [catalog && `CATALOG ${catalog}`, ...lines].filter(Boolean).join('\n');
}

export async function readEmbeddedCue(path: string): Promise<DiscImage> {
  const { rate } = await openSoundfile(path);
  const sheet = embeddedSheetOf(path);
  if (!sheet)
    throw new QrtError(`${path} has no cue sheet inside; give the .cue file that describes it`);
  const warnings: string[] = [];
  const context: LayoutContext = {
    name: `${path} (its cue sheet)`,
    warnings,
    open: () => openMedia(path, 'soundfile', warnings),
  };
  // Whatever file the sheet once named, its audio is here. Lines keep their numbers, but for a first FILE.
  const text = (sheet.text ?? textOfBlock(sheet, rate)).replace(/^[ \t]*CDTEXTFILE\s.*/gim, '');
  const fileCount = text.match(/^\s*FILE\s/gim)?.length ?? 0;
  if (fileCount > 1)
    throw new QrtError(`cannot read ${path}: the cue sheet inside it is for ${fileCount} files`);
  return readCue(fileCount ? text : `FILE "this" WAVE\n${text}`, context);
}
