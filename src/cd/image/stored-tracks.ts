/** What MDS, CDI and B6T have in common: tracks whose places must agree with their data files. */
import { FormatError } from '../../soundfile/base/byte-source.ts';
import { QrtError } from '../../system/errors.ts';
import { CLOCK_SECTORS, FIRST_PREGAP_SECTORS, formatMsf } from '../address.ts';
import { FORM_BYTES, type SectorForm } from '../data-sector.ts';
import {
  fromControl,
  isAudio,
  isCatalog,
  isIsrc,
  MAX_INDEX,
  MAX_TRACKS,
  type Track,
  type TrackMode,
  tidyCode,
} from '../disc.ts';
import { SUBCHANNEL_BYTES } from '../subchannel.ts';
import { decodeCdText } from '../text/decode.ts';
import { type DiscImage, ExtentList, type Media, type Storage, storageOf } from './disc-image.ts';
import { type LayoutContext, layoutContext } from './media.ts';

export const MAX_DESCRIPTION_BYTES = 16 << 20;
export const NOT_A_CD = 'it is not the image of a CD';

/** Sectors that follow one another in a file. */
export interface Run {
  readonly firstLba: number;
  readonly sectorCount: number;
  readonly media: Media;
  readonly offset: number;
  readonly strideBytes: number;
}

/** Here `pregapLba` counts the two seconds with which a session opens. */
export interface StoredTrack extends Omit<Track, 'preemphasis' | 'copy' | 'fourChannel'> {
  readonly control: number;
  /** In order. They may reach beyond the track, and may leave out its pregap. */
  readonly runs: readonly Run[];
}

export interface StoredDisc {
  readonly tracks: readonly StoredTrack[];
  readonly catalog?: string;
  readonly textPacks?: Uint8Array;
}

const COOKED_FORMS: Readonly<Record<TrackMode, readonly SectorForm[]>> = {
  audio: [],
  mode1: ['mode1'],
  mode2: ['mode2', 'form1', 'form2'],
};
/** None, Q alone, or all eight. */
const SUBCHANNEL_SIZES = [0, 16, SUBCHANNEL_BYTES];

export function refuse(cause: string): never {
  throw new FormatError(cause);
}

export const endOfRun = ({ offset, sectorCount, strideBytes }: Run): number =>
  offset + sectorCount * strideBytes;

export function checkSessionEnd(
  tracks: readonly StoredTrack[],
  session: number,
  lba: number,
): void {
  const last = tracks.at(-1);
  if (last?.session !== session) refuse(`session ${session} has no tracks`);
  if (last.endLba !== lba) {
    refuse(`session ${session} ends at LBA ${lba}, but its last track at ${last.endLba}`);
  }
}

function storageFor({ number, mode }: Track, strideBytes: number): Storage {
  const extraBytes = strideBytes - FORM_BYTES.raw;
  if (SUBCHANNEL_SIZES.includes(extraBytes)) return storageOf('raw', extraBytes);
  return storageOf(
    COOKED_FORMS[mode].find((form) => FORM_BYTES[form] === strideBytes) ??
      refuse(`track ${number} is ${mode}, which has no sectors of ${strideBytes} bytes`),
  );
}

function trackOf(stored: StoredTrack, previous: Track | undefined): Track {
  const { control, runs: _, ...track } = stored;
  const { number, session, mode, pregapLba, startLba, indexLbas, endLba } = track;
  if (number > MAX_TRACKS || (previous && number !== previous.number + 1)) {
    refuse(`track ${number} is out of order`);
  }
  const marks = [-1, startLba, ...indexLbas, endLba, CLOCK_SECTORS];
  const isInOrder = marks.every((lba, at) => lba > (marks[at - 1] ?? -Infinity));
  if (!isInOrder || indexLbas.length >= MAX_INDEX) {
    refuse(`the place of track ${number} is impossible`);
  }
  const opensSession = previous?.session !== session;
  if (previous && (opensSession ? pregapLba <= previous.endLba : pregapLba !== previous.endLba)) {
    refuse(
      `track ${number} starts at LBA ${pregapLba}, but the one before ends at ${previous.endLba}`,
    );
  }
  const flags = fromControl(control);
  if (isAudio(flags) !== isAudio(track)) refuse(`track ${number} is called both audio and data`);
  const ownLba = Math.min(startLba, pregapLba + (opensSession ? FIRST_PREGAP_SECTORS : 0));
  const isrc = validCode(track.isrc, isIsrc);
  return { ...track, ...flags, mode, isrc, pregapLba: previous ? ownLba : 0 };
}

function validCode(text: string | undefined, isValid: (code: string) => boolean) {
  const code = tidyCode(text);
  return code && isValid(code) ? code : undefined;
}

/** Gives the number of sectors at the start of the pregap that no file holds. */
function addRuns(list: ExtentList, track: Track, runs: readonly Run[]): number {
  const { number, pregapLba, startLba, endLba } = track;
  const own = runs.filter(
    ({ firstLba, sectorCount }) => firstLba < endLba && firstLba + sectorCount > pregapLba,
  );
  const storedLba = Math.min(startLba, Math.max(pregapLba, own[0]?.firstLba ?? startLba));
  list.skipSectors(storedLba - list.lba);
  for (const run of own) {
    const { firstLba, sectorCount, media, offset, strideBytes } = run;
    const storage = storageFor(track, strideBytes);
    if (!media.failure && endOfRun(run) > media.byteCount) {
      const sizes = `${endOfRun(run)} bytes of ${media.sourcePath}, which has ${media.byteCount}`;
      refuse(`track ${number} needs ${sizes}`);
    }
    if (firstLba > list.lba) break;
    if (run !== own[0] && firstLba < list.lba) refuse(`LBA ${firstLba} is stored twice`);
    const count = Math.min(endLba, firstLba + sectorCount) - list.lba;
    const skippedBytes = (list.lba - firstLba) * strideBytes;
    list.add(media, offset + skippedBytes, count * strideBytes, storage, isAudio(track));
  }
  if (list.lba < endLba) refuse(`no file holds LBA ${list.lba}, in track ${number}`);
  return storedLba - pregapLba;
}

/** `describe` reads the format, and throws `FormatError` at whatever does not add up. */
export async function readStoredDisc(
  path: string,
  describe: (context: LayoutContext) => Promise<StoredDisc>,
): Promise<DiscImage> {
  const context = layoutContext(path);
  const { warnings } = context;
  try {
    const stored = await describe(context);
    const list = new ExtentList();
    const tracks: Track[] = [];
    for (const each of stored.tracks) {
      const track = trackOf(each, tracks.at(-1));
      const missing = addRuns(list, track, each.runs);
      if (missing > 0 && isAudio(track)) {
        const what = `${formatMsf(missing)} of track ${track.number}'s pregap`;
        warnings.push(`${path}: ${what} is not stored, and is taken for silence`);
      }
      tracks.push(track);
    }
    if (tracks.length === 0) refuse('it has no tracks');
    const text = decodeCdText(stored.textPacks ?? Buffer.alloc(0), warnings);
    const disc = { tracks, catalog: validCode(stored.catalog, isCatalog), text };
    return { disc, extents: list.extents, warnings };
  } catch (error) {
    throw error instanceof FormatError
      ? new QrtError(`cannot read ${path}: ${error.message}`)
      : error;
  }
}
