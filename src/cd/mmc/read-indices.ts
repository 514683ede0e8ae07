/** What the Q subchannel adds to a table of contents. Unlike audio, it has no error correction. */
import { SECTOR_BYTES, SECTORS_PER_SECOND } from '../address.ts';
import { fromControl, isAudio, MAX_TRACKS, type Track } from '../disc.ts';
import { type IndexMark, withIndices } from '../sessions.ts';
import { deinterleaveQ, positionIn, Q_BYTES, SUBCHANNEL_BYTES } from '../subchannel.ts';
import { hasGoodCrc } from '../text/pack.ts';
import { type PatientReader, WHOLE_SECTOR } from './patient-reader.ts';
import { Q_REPLY_BYTES, READ_SUBCHANNEL } from './protocol.ts';

/** How far the Q that comes with a sector may be from that sector's own. */
const MAX_Q_SKEW = 4;
const MAX_Q_READS = 16;
const CRC_BYTES = 2;

interface QForm {
  readonly isRaw: boolean;
  readonly isBcd: boolean;
  readonly hasCrc: boolean;
}

/** A CRC is preferred, since a fault in the disc or in the drive's cache can read the same twice. */
const Q_FORMS: readonly QForm[] = [
  { isRaw: false, isBcd: true, hasCrc: true },
  { isRaw: true, isBcd: true, hasCrc: true },
  { isRaw: false, isBcd: true, hasCrc: false },
  { isRaw: false, isBcd: false, hasCrc: false },
  { isRaw: true, isBcd: true, hasCrc: false },
];

type Position = IndexMark & { readonly preemphasis: boolean };
type PositionReader = (lba: number) => Promise<Position | undefined>;

/** Only a frame that passes its CRC or, in a form that has none, that reads the same twice running. */
async function readQ(
  reader: PatientReader,
  { isRaw, hasCrc }: QForm,
  lba: number,
): Promise<Buffer | undefined> {
  const shape = {
    ...WHOLE_SECTOR,
    subchannel: isRaw ? READ_SUBCHANNEL.raw : READ_SUBCHANNEL.q,
    sectorBytes: SECTOR_BYTES + (isRaw ? SUBCHANNEL_BYTES : Q_REPLY_BYTES),
  };
  let previous: Buffer | undefined;
  for (let reads = 0; reads < MAX_Q_READS; reads++) {
    const tail = (await reader.read(lba, 1, shape))?.subarray(SECTOR_BYTES);
    if (!tail) break;
    const q = Buffer.from(isRaw ? deinterleaveQ(tail) : tail.subarray(0, Q_BYTES));
    const body = q.subarray(0, -CRC_BYTES);
    if (hasCrc ? hasGoodCrc(q) : previous?.equals(body)) return q;
    previous = body;
  }
  return undefined;
}

/** A sector whose Q holds a code, or cannot be trusted, belongs with the one before. */
function positionReader(reader: PatientReader, form: QForm): PositionReader {
  return async (lba) => {
    for (let at = lba; at >= Math.max(0, lba - 2); at--) {
      const q = await readQ(reader, form, at);
      const mark = q && positionIn(q, form.isBcd);
      if (mark && Math.abs(mark.lba - at) <= MAX_Q_SKEW && mark.track <= MAX_TRACKS)
        return { ...mark, preemphasis: fromControl(q.readUInt8() >> 4).preemphasis };
    }
    return undefined;
  };
}

/** Track and index only ever rise, so each change is found by halving. */
async function findIndices(tracks: readonly Track[], read: PositionReader): Promise<IndexMark[]> {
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
    const lba = (lowLba + highLba) >> 1;
    const found = await read(lba);
    const middle = found && rank(found) >= rank(low) && rank(found) <= rank(high) ? found : low;
    await search(lowLba, low, lba, middle);
    await search(lba, middle, highLba, high);
  };
  for (const { number, startLba, endLba } of tracks) {
    const last = await read(endLba - 1);
    if (last) await search(startLba, { track: number, index: 1, lba: startLba }, endLba - 1, last);
  }
  return marks;
}

/** Some discs flag pre-emphasis only here, which is where players look. */
async function withEmphasis(track: Track, read: PositionReader): Promise<Track> {
  if (!isAudio(track) || track.preemphasis) return track;
  const middle = await read((track.startLba + track.endLba) >> 1);
  return { ...track, preemphasis: middle?.track === track.number && middle.preemphasis };
}

/** Adds pregaps, indices and pre-emphasis. `undefined` if the drive gives no Q that can be trusted. */
export async function withSubchannel(
  reader: PatientReader,
  tracks: readonly Track[],
): Promise<Track[] | undefined> {
  const { startLba, endLba } = tracks.find(isAudio) ?? (tracks[0] as Track);
  // Times of ten or more are the ones that read differently as BCD and as binary.
  const probeLba = Math.min(endLba - 1, startLba - (startLba % SECTORS_PER_SECOND) + 140);
  for (const form of Q_FORMS) {
    const read = positionReader(reader, form);
    if (!(await read(probeLba))) continue;
    const refined: Track[] = [];
    for (const track of withIndices(tracks, await findIndices(tracks, read)))
      refined.push(await withEmphasis(track, read));
    return refined;
  }
  return undefined;
}
