/** The tags and cues of a ripped file. */
import type { Metadata } from '../../soundfile/base/metadata.ts';
import { mergeTaggings, type Tagging, taggingOf } from '../../soundfile/base/tagging.ts';
import { tagNameOf } from '../../soundfile/tags/tag-names.ts';
import { SECTOR_FRAMES } from '../address.ts';
import { type Disc, remarksOf, textOf } from '../disc.ts';
import type { Portion } from './span.ts';

/** Track 0 is the disc. CD-TEXT's genre and message stand beside those of the remarks. */
function sharedTagging(disc: Disc, trackNumber: number, isAltered: boolean): Tagging {
  const { performer, songwriter, composer, arranger, genre, message } = textOf(disc, trackNumber);
  const remarks = remarksOf(disc, trackNumber)
    .filter(([key]) => !(isAltered && key.startsWith('REPLAYGAIN_')))
    .map(([key, value]) => [tagNameOf(key), value] as const);
  const texts = { artist: performer, songwriter, composer, arranger, genre, comment: message };
  return taggingOf([...Object.entries(texts), ...remarks]);
}

export function metadataOf(
  disc: Disc,
  portions: readonly Portion[],
  { single: isSingle = false, deemphasis = false }: { single?: boolean; deemphasis?: boolean },
): Metadata {
  const [{ number, firstLba, track }] = portions as [Portion];
  const isTrack = !isSingle && number > 0;
  const [album, own] = [textOf(disc, 0), isTrack ? textOf(disc, number) : {}];
  // ReplayGain is true only of the audio that was measured.
  const isAltered = portions.some(
    (each) => !each.isWhole || (deemphasis && each.track.preemphasis),
  );
  const tagging = mergeTaggings(
    taggingOf([['title', isSingle ? album.title : own.title]]),
    sharedTagging(disc, 0, isAltered),
    isTrack ? sharedTagging(disc, number, isAltered) : undefined,
    taggingOf([
      ['album', album.title],
      ['albumartist', album.performer],
      ['track', !isSingle && String(number)],
      ['isrc', isTrack && (track.isrc ?? own.code)],
      ['barcode', disc.catalog ?? album.code],
      ['catalognumber', album.discId],
    ]),
  );
  const cues = portions
    .filter((portion) => portion.number > 0)
    .flatMap(({ track }) =>
      [track.startLba, ...track.indexLbas].map((lba, at) => ({
        frame: (lba - firstLba) * SECTOR_FRAMES,
        label:
          at > 0
            ? `Index ${at + 1}`
            : (textOf(disc, track.number).title ?? `Track ${track.number}`),
        isWanted: (isSingle || at > 0) && lba >= firstLba && lba < (portions.at(-1)?.endLba ?? 0),
      })),
    );
  return { ...tagging, cues: cues.flatMap(({ isWanted, ...cue }) => (isWanted ? cue : [])) };
}
