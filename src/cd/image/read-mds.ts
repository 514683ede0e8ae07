/** Alcohol 120%: records in `.mds` that point at one another, and sectors in `.mdf`. */
import { parse } from 'node:path';
import { FieldReader } from '../../soundfile/base/fields.ts';
import { fileNameOf } from '../../system/find-file.ts';
import { readFileBounded } from '../../system/text-file.ts';
import { MAX_TRACKS, type TrackMode } from '../disc.ts';
import type { LayoutContext } from './media.ts';
import {
  checkSessionEnd,
  endOfRun,
  MAX_DESCRIPTION_BYTES,
  NOT_A_CD,
  refuse,
  type StoredDisc,
  type StoredTrack,
} from './stored-tracks.ts';

const [HEADER_BYTES, SESSION_BYTES, ENTRY_BYTES, LENGTHS_BYTES, FILE_BYTES] = [88, 24, 80, 8, 16];
/** Pressed, CD-R and CD-RW. */
const CD_MEDIA = [0, 1, 2];
/** By the low three bits of an entry's first byte. */
const MODES: readonly (TrackMode | undefined)[] = [
  'mode2',
  'audio',
  'mode1',
  'mode2',
  'mode2',
  'mode2',
  undefined,
  'mode2',
];
const MAX_NAME_BYTES = 2048;

function recordAt(bytes: Buffer, offset: number, byteCount: number, what: string): Buffer {
  if (offset < HEADER_BYTES || offset + byteCount > bytes.length) {
    refuse(`${what} should be at byte ${offset}, where there is no room for it`);
  }
  return bytes.subarray(offset, offset + byteCount);
}

/** A star stands for the description's own name. */
function dataNameOf(bytes: Buffer, file: Buffer, layoutPath: string): string {
  const offset = file.readUInt32LE(0);
  let name = '*.mdf';
  if (offset > 0) {
    recordAt(bytes, offset, 1, "the data file's name");
    const field = bytes.subarray(offset, offset + MAX_NAME_BYTES);
    name = file.readUInt32LE(4)
      ? field.toString('utf16le').replace(/\0.*/s, '')
      : new FieldReader(field, false, 'name').text();
  }
  return fileNameOf(name).replace(/^\*/, () => parse(layoutPath).name);
}

async function readTrack(
  bytes: Buffer,
  entry: Buffer,
  session: number,
  previous: StoredTrack | undefined,
  context: LayoutContext,
): Promise<StoredTrack> {
  const number = entry.readUInt8(4);
  const mode = MODES[entry.readUInt8(0) & 7] ?? refuse(`track ${number} has an unknown mode`);
  if (entry.readUInt32LE(48) > 1) refuse(`track ${number} is split between files`);
  const lengths = recordAt(
    bytes,
    entry.readUInt32LE(12),
    LENGTHS_BYTES,
    `track ${number}'s length`,
  );
  const file = recordAt(bytes, entry.readUInt32LE(52), FILE_BYTES, `track ${number}'s file`);
  const media = await context.open(dataNameOf(bytes, file, context.name), 'littleEndian', true);
  const [strideBytes, startLba] = [entry.readUInt16LE(16), entry.readUInt32LE(36)];
  const offset = Number(entry.readBigUInt64LE(40));
  // Programs disagree on whether track 1's pregap counts its first two seconds.
  const pregapSectors = previous ? lengths.readUInt32LE(0) : startLba;
  const sectorCount = lengths.readUInt32LE(4);

  // The offset is of index 1. The pregap is stored if there is room for it after the last track.
  const before = previous?.runs[0];
  const room = offset - (before?.media.path === media.path ? endOfRun(before) : 0);
  if (room < 0) refuse(`track ${number} is stored over the one before`);
  const storedSectors = room >= pregapSectors * strideBytes ? pregapSectors : 0;
  const run = {
    firstLba: startLba - storedSectors,
    sectorCount: storedSectors + sectorCount,
    media,
    offset: offset - storedSectors * strideBytes,
    strideBytes,
  };
  const places = { pregapLba: startLba - pregapSectors, startLba, endLba: startLba + sectorCount };
  const control = entry.readUInt8(2) & 15;
  return { number, session, mode, control, ...places, indexLbas: [], runs: [run] };
}

export async function describeMds(context: LayoutContext): Promise<StoredDisc> {
  const bytes = await readFileBounded(context.name, MAX_DESCRIPTION_BYTES);
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 16) !== 'MEDIA DESCRIPTOR') {
    refuse('it is not an MDS file');
  }
  const version = bytes.readUInt8(16);
  if (version > 1) refuse(`it is MDS version ${version}, and QRt reads version 1`);
  if (!CD_MEDIA.includes(bytes.readUInt16LE(18))) refuse(NOT_A_CD);
  const tracks: StoredTrack[] = [];
  for (let session = 1; session <= bytes.readUInt16LE(20); session++) {
    const offset = bytes.readUInt32LE(80) + (session - 1) * SESSION_BYTES;
    const record = recordAt(bytes, offset, SESSION_BYTES, `session ${session}`);
    for (let index = 0; index < record.readUInt8(10); index++) {
      const place = record.readUInt32LE(20) + index * ENTRY_BYTES;
      const entry = recordAt(bytes, place, ENTRY_BYTES, `an entry of session ${session}`);
      const point = entry.readUInt8(4);
      if (point < 1 || point > MAX_TRACKS) continue;
      if (tracks.length === MAX_TRACKS) refuse(`it has more than ${MAX_TRACKS} tracks`);
      tracks.push(await readTrack(bytes, entry, session, tracks.at(-1), context));
    }
    checkSessionEnd(tracks, session, record.readInt32LE(4));
  }
  return { tracks };
}
