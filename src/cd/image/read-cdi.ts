/** DiscJuggler: every track's sectors end to end, then a description, then its version and size. */
import { ByteSource, FormatError } from '../../soundfile/base/byte-source.ts';
import { FieldReader } from '../../soundfile/base/fields.ts';
import { QrtError } from '../../system/errors.ts';
import { FIRST_PREGAP_SECTORS } from '../address.ts';
import type { TrackMode } from '../disc.ts';
import type { Media } from './disc-image.ts';
import { type LayoutContext, openMedia } from './media.ts';
import {
  endOfRun,
  MAX_DESCRIPTION_BYTES,
  NOT_A_CD,
  refuse,
  type StoredDisc,
  type StoredTrack,
} from './stored-tracks.ts';

const VERSION = 0x80000006;
const OLDER_VERSIONS = [0x80000004, 0x80000005];
const HEADING_MARK = Buffer.from('000001000000ffffffff', 'hex');
const CD_MEDIUM = 0x98;
const MODES: readonly TrackMode[] = ['audio', 'mode1', 'mode2'];
const STRIDES = [2048, 2336, 2352, 2368, 2448];
const STRINGS_PER_LANGUAGE = 18;

function readDescription(path: string): { fields: FieldReader; dataBytes: number } {
  const source = new ByteSource(path);
  try {
    const tail = source.read(Math.max(0, source.size - 8), 8);
    const version = tail.length === 8 ? tail.readUInt32LE(0) : 0;
    if (OLDER_VERSIONS.includes(version)) refuse('it is in an older form of CDI than QRt reads');
    if (version !== VERSION) refuse('it is not a DiscJuggler image, or its end is cut off');
    const byteCount = tail.readUInt32LE(4);
    if (byteCount > Math.min(source.size, MAX_DESCRIPTION_BYTES)) {
      refuse(`its description cannot have ${byteCount} bytes`);
    }
    const dataBytes = source.size - byteCount;
    const fields = new FieldReader(source.read(dataBytes, byteCount), false, 'description');
    return { fields, dataBytes };
  } finally {
    source.close();
  }
}

const skipString = (fields: FieldReader): Buffer => fields.bytes(fields.unsigned(1));
const trackCountOfSession = (fields: FieldReader): number => fields.bytes(15).readUInt8(1);

/** Each track has one, and so has the disc. */
function skipHeading(fields: FieldReader, what: string): void {
  if (!fields.bytes(16).subarray(2, 12).equals(HEADING_MARK)) {
    refuse(`the description of ${what} is not where it should be`);
  }
  skipString(fields);
  if (fields.bytes(31).readUInt16LE(29) !== CD_MEDIUM) refuse(NOT_A_CD);
}

function readCode(fields: FieldReader, length: number): string | undefined {
  const code = fields.ascii(length);
  return fields.unsigned(4) ? code : undefined;
}

function readTrack(
  fields: FieldReader,
  { number, session }: Pick<StoredTrack, 'number' | 'session'>,
  media: Media,
  offset: number,
): StoredTrack {
  skipHeading(fields, `track ${number}`);
  const indexLengths = fields.repeat(fields.unsigned(2), () => fields.unsigned(4));
  fields.repeat(fields.unsigned(4) * STRINGS_PER_LANGUAGE, () => skipString(fields).length);
  const record = fields.bytes(59);
  const isrc = readCode(fields, 12);
  fields.bytes(99);

  const mode = MODES[record.readUInt32LE(2)] ?? refuse(`track ${number} has an unknown mode`);
  const strideBytes =
    STRIDES[record.readUInt32LE(42)] ?? refuse(`track ${number} has an unknown size of sector`);
  const firstLba = record.readUInt32LE(18) - FIRST_PREGAP_SECTORS;
  const sectorCount = record.readUInt32LE(22);
  let endLba = firstLba;
  const [startLba, ...ends] = indexLengths.map((length) => {
    endLba += length;
    return endLba;
  });
  if (startLba === undefined || endLba !== firstLba + sectorCount) {
    refuse(`the indices of track ${number} do not add up to its length`);
  }
  const places = { pregapLba: firstLba, startLba, indexLbas: ends.slice(0, -1), endLba };
  const runs = [{ firstLba, sectorCount, media, offset, strideBytes }];
  return { number, session, mode, control: record.readUInt32LE(46) & 15, isrc, ...places, runs };
}

/** It follows a session of no tracks. Programs other than DiscJuggler put other things here. */
function readDiscRecord(fields: FieldReader, { name, warnings }: LayoutContext) {
  try {
    trackCountOfSession(fields);
    skipHeading(fields, 'the disc');
    fields.bytes(4);
    skipString(fields);
    fields.bytes(9);
    return { catalog: readCode(fields, 13), textPacks: fields.bytes(fields.unsigned(4)) };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    warnings.push(
      `${name}: any catalogue number and CD-TEXT are left out, as they cannot be found`,
    );
    return {};
  }
}

export async function describeCdi(context: LayoutContext): Promise<StoredDisc> {
  const media = await openMedia(context.name, 'littleEndian', context.warnings);
  if (media.failure) throw new QrtError(media.failure);
  const { fields, dataBytes } = readDescription(media.path);
  const tracks: StoredTrack[] = [];
  let offset = 0;
  for (let session = 1, last = fields.unsigned(1); session <= last; session++) {
    for (let left = trackCountOfSession(fields); left > 0; left--) {
      const track = readTrack(fields, { number: tracks.length + 1, session }, media, offset);
      tracks.push(track);
      offset = Math.max(...track.runs.map(endOfRun));
    }
  }
  if (offset !== dataBytes) refuse(`its tracks need ${offset} bytes, but it has ${dataBytes}`);
  return { tracks, ...readDiscRecord(fields, context) };
}
