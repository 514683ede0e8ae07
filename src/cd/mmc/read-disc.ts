/** Finds out all that a drive can tell about the disc in it. */
import { QrtError } from '../../system/errors.ts';
import { FIRST_PREGAP_SECTORS, fromBcd, lbaOf, SECTOR_BYTES } from '../address.ts';
import {
  type Disc,
  isAudio,
  isCatalog,
  isIsrc,
  MAX_TRACKS,
  type Track,
  tidyCode,
} from '../disc.ts';
import {
  type IndexMark,
  LEAD_OUT_TRACK,
  POINT,
  type TocEntry,
  tracksOfToc,
  withIndices,
} from '../sessions.ts';
import { deinterleaveQ, positionIn, SUBCHANNEL_BYTES } from '../subchannel.ts';
import { decodeCdText } from '../text/decode.ts';
import { type Drive, unreadableReply } from './drive.ts';
import { readMedium } from './drive-state.ts';
import { OP, Q_REPLY_BYTES, READ_FIELDS, READ_SUBCHANNEL, TOC_FORMAT } from './protocol.ts';
import { unlessRefused } from './sense.ts';

/** How far the Q that comes with a sector may be from that sector's own. */
const MAX_Q_SKEW = 4;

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

/** Only the full table has sessions, but drives differ on its digits; the plain one settles that. */
export async function readTracks(drive: Drive): Promise<Track[]> {
  const plain = parsePlainToc(await drive.readToc(TOC_FORMAT.plain));
  if (!plain) throw unreadableReply(drive, 'a table of contents');
  const full = await unlessRefused(drive.readToc(TOC_FORMAT.full));
  const starts = (tracks?: Track[]): string => String(tracks?.map(({ startLba }) => startLba));
  const readings = full ? [parseFullToc(full), parseFullToc(full, true)] : [];
  return readings.find((tracks) => starts(tracks) === starts(plain)) ?? plain;
}

type PositionReader = (lba: number) => Promise<IndexMark | undefined>;

/** Tries each form of Q on a place whose time is known. */
async function positionReader(
  drive: Drive,
  { startLba, endLba }: Track,
): Promise<PositionReader | undefined> {
  const forms = [READ_SUBCHANNEL.q, READ_SUBCHANNEL.raw].flatMap((subchannel) =>
    [true, false].map((isBcd): PositionReader => {
      const isRaw = subchannel === READ_SUBCHANNEL.raw;
      const sectorBytes = SECTOR_BYTES + (isRaw ? SUBCHANNEL_BYTES : Q_REPLY_BYTES);
      const shape = { isAudio: false, fields: READ_FIELDS.wholeSector, subchannel, sectorBytes };
      // A sector that has a code in its Q belongs with the one before.
      return async (lba) => {
        for (let at = lba; at >= Math.max(0, lba - 2); at--) {
          const tail = (await drive.readCd(at, 1, shape))?.subarray(SECTOR_BYTES);
          const mark = tail && positionIn(isRaw ? deinterleaveQ(tail) : tail, isBcd);
          if (mark && Math.abs(mark.lba - at) <= MAX_Q_SKEW && mark.track <= MAX_TRACKS)
            return mark;
        }
        return undefined;
      };
    }),
  );
  // Times of ten or more are the ones that read differently as BCD and as binary.
  const probeLba = Math.min(endLba - 1, startLba - (startLba % 75) + 140);
  for (const read of forms) if (await read(probeLba)) return read;
  return undefined;
}

/** Track and index only ever rise, so each change is found by halving. */
async function findIndices(
  tracks: readonly Track[],
  read: PositionReader,
  signal?: AbortSignal,
): Promise<IndexMark[]> {
  const marks: IndexMark[] = [];
  const rank = ({ track, index }: IndexMark): number => track * 100 + index;
  const search = async (
    lowLba: number,
    low: IndexMark,
    highLba: number,
    high: IndexMark,
  ): Promise<void> => {
    if (rank(high) <= rank(low)) return;
    if (highLba - lowLba <= 1) return void marks.push(high);
    signal?.throwIfAborted();
    const lba = (lowLba + highLba) >> 1;
    const middle = (await read(lba)) ?? low;
    await search(lowLba, low, lba, middle);
    await search(lba, middle, highLba, high);
  };
  for (const { number, startLba, endLba } of tracks) {
    const last = await read(endLba - 1);
    if (last) await search(startLba, { track: number, index: 1, lba: startLba }, endLba - 1, last);
  }
  return marks;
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

async function withDetails(drive: Drive, track: Track): Promise<Track> {
  if (isAudio(track)) return { ...track, isrc: await readCode(drive, track.number) };
  const shape = { isAudio: false, fields: READ_FIELDS.wholeSector, sectorBytes: SECTOR_BYTES };
  const sector = await drive.readCd(track.startLba, 1, shape);
  return sector?.[15] === 2 ? { ...track, mode: 'mode2' } : track;
}

export async function readDisc(
  drive: Drive,
  warnings: string[],
  signal?: AbortSignal,
): Promise<Disc> {
  await drive.waitUntilReady(signal);
  const { kind, state } = await readMedium(drive);
  if (kind === 'not a CD' || state === 'blank') {
    throw new QrtError(`the disc in ${drive.name} is ${state === 'blank' ? state : kind}`);
  }
  const bare = await readTracks(drive);
  const read = await positionReader(drive, bare.find(isAudio) ?? (bare[0] as Track));
  if (!read) warnings.push('the drive gives no subchannel, so pregaps and indices are unknown');
  // A change between audio and data always has a pregap, whether or not it can be seen.
  const certain = bare
    .filter((track, at) => isAudio(track) !== isAudio(bare[at - 1] ?? track))
    .map(({ number, startLba }) => ({
      track: number,
      index: 0,
      lba: startLba - FIRST_PREGAP_SECTORS,
    }));
  const tracks: Track[] = [];
  for (const track of withIndices(bare, read ? await findIndices(bare, read, signal) : certain)) {
    signal?.throwIfAborted();
    tracks.push(await withDetails(drive, track));
  }
  const packs = await unlessRefused(drive.readToc(TOC_FORMAT.cdText));
  return {
    tracks,
    catalog: await readCode(drive),
    text: packs ? decodeCdText(packs, warnings) : [],
  };
}
