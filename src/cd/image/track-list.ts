/** A disc from a list of files, one a track: soundfiles, their `.inf` files, and ISO images. */
import { existsSync } from 'node:fs';
import { openSoundfile, type Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { DATA_BYTES, FIRST_PREGAP_SECTORS, FRAME_BYTES } from '../address.ts';
import { NO_FLAGS, type TextFields, type Track, textBlocksOf } from '../disc.ts';
import { type DiscImage, ExtentList, storageOf } from './disc-image.ts';
import { parseInf, type TrackNotes } from './inf.ts';
import { readLayoutText } from './layout-text.ts';
import { mediaOfSound, openMedia } from './media.ts';

export const isIso = (path: string): boolean => /\.iso(\.gz)?$/i.test(path);
const withExtension = (path: string, extension: string): string =>
  path.replace(/\.\w+$|$/, extension);

function soundfileFor(path: string): string {
  if (!/\.inf$/i.test(path)) return path;
  const choices = ['.wav', '.aiff', '.aifc', '.au', '.cdr', '.flac'].map((each) =>
    withExtension(path, each),
  );
  return choices.find(existsSync) ?? withExtension(path, '.wav');
}

type Added = TrackNotes & { readonly sound?: Soundfile };

async function addSound(
  list: ExtentList,
  given: string,
  warnings: string[],
  encoding?: string,
): Promise<Added> {
  const sound = await openSoundfile(soundfileFor(given));
  warnings.push(...sound.warnings.map((warning) => `${sound.path}: ${warning}`));
  const infPath = /\.inf$/i.test(given) ? given : withExtension(given, '.inf');
  const { title, artist: performer, album, albumartist } = sound.metadata.tags;
  const notes: TrackNotes =
    infPath === given || existsSync(infPath)
      ? parseInf(await readLayoutText(infPath, warnings, encoding), infPath)
      : {
          flags: NO_FLAGS,
          indices: [],
          text: { title, performer },
          discText: { title: album, performer: albumartist },
        };
  if (list.lba === 0 && notes.number === 1) list.skipSectors(Math.max(0, notes.startLba ?? 0));
  const [media, startLba] = [await mediaOfSound(sound), list.nearestLba];
  list.add(media, 0, media.byteCount);
  return { ...notes, startLba, sound };
}

async function addIso(list: ExtentList, path: string, warnings: string[]): Promise<Added> {
  const media = await openMedia(path, 'littleEndian', warnings);
  if (media.failure) throw new QrtError(media.failure);
  if (media.byteCount === 0 || media.byteCount % DATA_BYTES > 0) {
    throw new QrtError(
      `cannot read ${path}: an ISO is made of whole sectors of ${DATA_BYTES} bytes`,
    );
  }
  const startLba = list.lba;
  list.add(media, 0, media.byteCount, storageOf('mode1'), false);
  return { flags: NO_FLAGS, indices: [], text: {}, discText: {}, startLba };
}

export interface TrackListOptions {
  readonly encoding?: string;
  /** Joins soundfiles frame to frame, with each track's mark on the nearest sector. */
  readonly gapless?: boolean;
}

/** Two soundfiles, with the silence that fills out the last sector of the first. */
export interface PaddedJoin {
  readonly before: Soundfile;
  readonly after: Soundfile;
  readonly frameCount: number;
}

export async function readTrackList(
  paths: readonly string[],
  { encoding, gapless }: TrackListOptions = {},
): Promise<DiscImage & { readonly paddedJoins: readonly PaddedJoin[] }> {
  const paddedJoins: PaddedJoin[] = [];
  let padded: Omit<PaddedJoin, 'after'> | undefined;
  const list = new ExtentList();
  const warnings: string[] = [];
  const tracks: Track[] = [];
  const texts: [number, TextFields][] = [];
  let catalog: string | undefined;
  for (const [index, path] of paths.entries()) {
    const mode = isIso(path) ? 'mode1' : 'audio';
    const previous = tracks.at(-1);
    if (previous && previous.mode !== mode) list.skipSectors(FIRST_PREGAP_SECTORS);
    const notes = await (isIso(path)
      ? addIso(list, path, warnings)
      : addSound(list, path, warnings, encoding));
    const { sound } = notes;
    if (padded && sound) paddedJoins.push({ ...padded, after: sound });
    const runsOn = gapless && sound && !isIso(paths[index + 1] ?? '.iso');
    const frameCount = runsOn ? 0 : list.bytesToSectorEnd / FRAME_BYTES;
    padded = sound && frameCount > 0 ? { before: sound, frameCount } : undefined;
    if (!runsOn) list.skipSectors(0);
    const { flags, isrc, startLba = 0, indices, nextPregap = Infinity } = notes;
    const endLba = Math.min(
      list.nearestLba,
      index < paths.length - 1 ? startLba + nextPregap : Infinity,
    );
    const indexLbas = indices.map((sector) => startLba + sector);
    const places = { pregapLba: previous?.endLba ?? 0, startLba, indexLbas, endLba };
    tracks.push({ number: index + 1, session: 1, mode, ...flags, isrc, ...places });
    if (index === 0) texts.push([0, notes.discText]);
    texts.push([index + 1, notes.text]);
    catalog ??= notes.catalog;
  }
  return {
    disc: { tracks, catalog, text: textBlocksOf(texts) },
    extents: list.extents,
    warnings,
    paddedJoins,
  };
}
