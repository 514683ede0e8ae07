/** Finds out all that a drive can tell about the disc in it. */
import { QrtError } from '../../system/errors.ts';
import { FIRST_PREGAP_SECTORS, fromBcd, lbaOf } from '../address.ts';
import { type Disc, isAudio, isCatalog, isIsrc, type Track, tidyCode } from '../disc.ts';
import {
  FIRST_SESSION_GAP_SECTORS,
  LEAD_OUT_TRACK,
  POINT,
  type TocEntry,
  tracksOfToc,
  withIndices,
} from '../sessions.ts';
import { decodeCdText } from '../text/decode.ts';
import { type Drive, unreadableReply } from './drive.ts';
import { readMedium } from './drive-state.ts';
import { PatientReader, patiently, WHOLE_SECTOR } from './patient-reader.ts';
import { OP, TOC_FORMAT } from './protocol.ts';
import { withSubchannel } from './read-indices.ts';
import { interruptionOf, unlessRefused } from './sense.ts';

function entriesIn(reply: Buffer, entryBytes: number): Buffer[] {
  const count = Math.max(0, Math.floor((reply.length - 4) / entryBytes));
  return Array.from({ length: count }, (_, at) =>
    reply.subarray(4 + at * entryBytes, 4 + (at + 1) * entryBytes),
  );
}

export function parsePlainToc(reply: Buffer): Track[] | undefined {
  return tracksOfToc(
    entriesIn(reply, 8).map((entry): TocEntry => {
      const point = entry[2] === LEAD_OUT_TRACK ? POINT.leadOut : entry.readUInt8(2);
      return { session: 1, control: entry.readUInt8(1) & 15, point, lba: entry.readInt32BE(4) };
    }),
  );
}

export function parseFullToc(reply: Buffer, isBcd = false): Track[] | undefined {
  const positions = entriesIn(reply, 11).filter((entry) => entry.readUInt8(1) >> 4 === 1);
  return tracksOfToc(
    positions.map((entry): TocEntry => {
      const [session = 1, control = 0, , point = 0] = entry;
      const clock = isBcd ? [...entry.subarray(8)].map(fromBcd) : entry.subarray(8);
      const number = isBcd && point < POINT.firstTrack ? fromBcd(point) : point;
      return { session, control: control & 15, point: number, lba: lbaOf(clock) };
    }),
  );
}

/** Data after audio is an Enhanced CD's second session, unless the drive says that there is but one. */
async function withSessionGap(drive: Drive, tracks: Track[]): Promise<Track[]> {
  const audioCount = tracks.findLastIndex(isAudio) + 1;
  const [last, data] = [tracks[audioCount - 1], tracks[audioCount]];
  const endLba = (data?.startLba ?? 0) - FIRST_SESSION_GAP_SECTORS;
  if (!last || endLba <= last.startLba) return tracks;
  const lastSession = (await unlessRefused(drive.readToc(TOC_FORMAT.sessions)))?.[3];
  if (lastSession === 1) return tracks;
  return tracks.map((track, at) =>
    track === last ? { ...track, endLba } : { ...track, session: at < audioCount ? 1 : 2 },
  );
}

/** Only the full table has sessions, but drives differ on its digits; the plain one settles that. */
export async function readTracks(drive: Drive): Promise<Track[]> {
  const plain = parsePlainToc(await drive.readToc(TOC_FORMAT.plain));
  if (!plain) throw unreadableReply(drive, 'a table of contents');
  const full = await unlessRefused(drive.readToc(TOC_FORMAT.full));
  const starts = (tracks?: Track[]): string => String(tracks?.map(({ startLba }) => startLba));
  const readings = full ? [parseFullToc(full), parseFullToc(full, true)] : [];
  return (
    readings.find((tracks) => starts(tracks) === starts(plain)) ?? withSessionGap(drive, plain)
  );
}

async function readCode(drive: Drive, track?: number): Promise<string | undefined> {
  const fields = { 2: 0x40, 3: track ? 3 : 2, 6: track ?? 0 };
  const reply = await unlessRefused(drive.ask('read a code', OP.readSubchannel, fields, 24));
  const code =
    reply && reply.readUInt8(8) & 0x80
      ? tidyCode(reply.toString('latin1', 9, track ? 21 : 22))
      : undefined;
  return code && (track ? isIsrc : isCatalog)(code) ? code : undefined;
}

/** A change between audio and data always has a pregap, whether or not it can be seen. */
function withCertainPregaps(tracks: readonly Track[]): Track[] {
  const marks = tracks
    .filter((track, at) => isAudio(track) !== isAudio(tracks[at - 1] ?? track))
    .map(({ number, startLba }) => ({
      track: number,
      index: 0,
      lba: startLba - FIRST_PREGAP_SECTORS,
    }));
  return withIndices(tracks, marks);
}

export async function readDisc(
  drive: Drive,
  warnings: string[],
  signal?: AbortSignal,
): Promise<Disc> {
  const ask = <T>(attempt: () => Promise<T>): Promise<T> => patiently(drive, attempt, signal);
  const askExtra = <T>(what: string, attempt: () => Promise<T>): Promise<T | undefined> =>
    ask(attempt).catch((error) => {
      if (!interruptionOf(error)) throw error;
      warnings.push(`${what} is unknown: ${error.message}`);
      return undefined;
    });
  await ask(() => drive.waitUntilReady(signal));
  const { kind, state } = await ask(() => readMedium(drive));
  if (kind === 'not a CD' || state === 'blank') {
    throw new QrtError(`the disc in ${drive.name} is ${state === 'blank' ? state : kind}`);
  }
  const bare = await ask(() => readTracks(drive));
  const reader = new PatientReader(drive, { signal });
  const refined = await withSubchannel(reader, bare);
  if (!refined) warnings.push('the drive gives no subchannel, so pregaps and indices are unknown');
  const tracks: Track[] = [];
  for (const track of refined ?? withCertainPregaps(bare)) {
    const { number, startLba } = track;
    if (isAudio(track)) {
      const isrc = await askExtra(`the ISRC of track ${number}`, () => readCode(drive, number));
      tracks.push({ ...track, isrc });
    } else {
      const sector = await reader.read(startLba, 1, WHOLE_SECTOR);
      tracks.push(sector?.[15] === 2 ? { ...track, mode: 'mode2' } : track);
    }
  }
  const packs = await askExtra('the CD-TEXT', () =>
    unlessRefused(drive.readToc(TOC_FORMAT.cdText)),
  );
  return {
    tracks,
    catalog: await askExtra('the catalogue number', () => readCode(drive)),
    text: packs ? decodeCdText(packs, warnings) : [],
  };
}
