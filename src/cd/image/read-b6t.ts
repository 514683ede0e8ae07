/** BlindWrite 5 and 6, which share a format: `.b6t` lists runs of sectors in `.b6i`, then tracks. */
import { FieldReader } from '../../soundfile/base/fields.ts';
import { fileNameOf } from '../../system/find-file.ts';
import { readFileBounded } from '../../system/text-file.ts';
import type { TrackMode } from '../disc.ts';
import type { LayoutContext } from './media.ts';
import {
  checkSessionEnd,
  MAX_DESCRIPTION_BYTES,
  NOT_A_CD,
  type Run,
  refuse,
  type StoredDisc,
  type StoredTrack,
} from './stored-tracks.ts';

const [HEADER_BYTES, RUN_BYTES, SESSION_BYTES, ENTRY_BYTES] = [260, 52, 16, 64];
/** MMC's profiles for a pressed CD, a CD-R and a CD-RW. */
const CD_PROFILES = [8, 9, 10];
/** From type 1. An entry of type 0 belongs to the lead-in. */
const MODES: readonly TrackMode[] = ['audio', 'mode1', 'mode2', 'mode2', 'mode2'];
const MAX_RUNS = 1000;

async function readRuns(fields: FieldReader, context: LayoutContext): Promise<Run[]> {
  const count = fields.unsigned(4);
  if (count > MAX_RUNS) refuse(`it cannot have ${count} blocks of data`);
  // The folder where it was made.
  fields.bytes(fields.unsigned(4));
  const runs: Run[] = [];
  while (runs.length < count) {
    const record = fields.bytes(RUN_BYTES);
    const name = fields.bytes(record.readUInt32LE(48)).toString('utf16le').replace(/\0.*/s, '');
    fields.bytes(4);
    const [byteCount, sectorCount] = [record.readUInt32LE(4), record.readInt32LE(44)];
    if (sectorCount <= 0 || byteCount % sectorCount > 0) {
      refuse(`block ${runs.length + 1} cannot have ${sectorCount} sectors in ${byteCount} bytes`);
    }
    runs.push({
      firstLba: record.readInt32LE(40),
      sectorCount,
      media: await context.open(fileNameOf(name), 'littleEndian', count === 1),
      offset: record.readUInt32LE(24),
      strideBytes: byteCount / sectorCount,
    });
  }
  return runs.sort((a, b) => a.firstLba - b.firstLba);
}

function readEntry(fields: FieldReader, session: number, runs: readonly Run[]): StoredTrack[] {
  const entry = fields.bytes(ENTRY_BYTES);
  const [type, control, number] = [entry.readUInt8(0), entry.readUInt8(10), entry.readUInt8(12)];
  if (type === 0) return [];
  const mode = MODES[type - 1] ?? refuse(`track ${number} has an unknown mode`);
  if (number === 0) refuse('it has a track 0');
  fields.bytes(8);
  const pregapLba = entry.readInt32LE(42);
  const startLba = pregapLba + entry.readUInt32LE(22);
  const endLba = pregapLba + entry.readInt32LE(46);
  return [{ number, session, mode, control, pregapLba, startLba, indexLbas: [], endLba, runs }];
}

export async function describeB6t(context: LayoutContext): Promise<StoredDisc> {
  const bytes = await readFileBounded(context.name, MAX_DESCRIPTION_BYTES);
  if (bytes.toString('latin1', 0, 16) !== 'BWT5 STREAM SIGN') {
    refuse('it is not from BlindWrite 5 or 6');
  }
  const fields = new FieldReader(bytes, false, 'description');
  const header = fields.bytes(HEADER_BYTES);
  if (!CD_PROFILES.includes(header.readUInt16LE(48))) refuse(NOT_A_CD);
  // The drive's replies lie round the CD-TEXT, and the header has the length of each.
  const [short, long] = [
    (offset: number) => header.readUInt16LE(offset),
    (offset: number) => header.readUInt32LE(offset),
  ];
  fields.bytes(long(240) + long(244) + short(96) + short(98));
  const textPacks = fields.bytes(short(100));
  fields.bytes(long(104) + long(120) + short(102));

  const runs = await readRuns(fields, context);
  const tracks: StoredTrack[] = [];
  for (let session = 1; session <= short(50); session++) {
    const record = fields.bytes(SESSION_BYTES);
    tracks.push(
      ...fields.repeat(record.readUInt8(2), () => readEntry(fields, session, runs)).flat(),
    );
    checkSessionEnd(tracks, session, record.readInt32LE(8));
  }
  // Measurements of the disc's density, and the file's own length.
  fields.bytes(long(256) + 4);
  if (fields.ascii(16) !== 'BWT5 STREAM FOOT') refuse('its parts do not add up to its length');
  const catalog = header.readUInt8(64) ? header.toString('latin1', 65, 78) : undefined;
  return { tracks, catalog, textPacks };
}
