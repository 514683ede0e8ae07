/** A DDP 2.00 master of an audio CD, from any program. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ByteSource } from '../../../soundfile/base/byte-source.ts';
import { QrtError } from '../../../system/errors.ts';
import { fileNameOf, findFile } from '../../../system/find-file.ts';
import { readFileBounded } from '../../../system/text-file.ts';
import { FIRST_PREGAP_SECTORS, MSF_ADVICE, parseMsf, SECTOR_BYTES } from '../../address.ts';
import { fromControl, isAudio, leadOutOf, type Track } from '../../disc.ts';
import { decodeCdText } from '../../text/decode.ts';
import { type DiscImage, ExtentList, type Media, sourcePathsOf } from '../disc-image.ts';
import { type Fail, readCatalog, readIsrc } from '../layout-text.ts';
import { openMedia } from '../media.ts';
import { checkMd5Files } from './md5-file.ts';
import {
  ID_NAME,
  ID_RECORD,
  LEAD_OUT,
  LEVEL,
  MAP_NAME,
  MAP_RECORD,
  PQ_RECORD,
  parseRecords,
  SUBCODE,
} from './records.ts';

type Stream = Record<keyof typeof MAP_RECORD.fields, string>;
type PqRecord = Record<keyof typeof PQ_RECORD.fields, string>;

const MAX_DESCRIPTOR_BYTES = 1 << 20;
const PREGAP_BYTES = FIRST_PREGAP_SECTORS * SECTOR_BYTES;

/** A master goes by its DDPID, its folder, or its audio, which a file dialog can pick by type. */
export const isDdpPath = (path: string): boolean =>
  isIdPath(path) || holdsId(path) || (/\.dat$/i.test(path) && holdsId(dirname(path)));
const isIdPath = (path: string): boolean => basename(path).toUpperCase() === ID_NAME;
const holdsId = (folder: string): boolean =>
  [ID_NAME, ID_NAME.toLowerCase()].some((name) => existsSync(join(folder, name)));

function failIn(path: string, index?: number): Fail {
  return (message) => {
    const place = index === undefined ? '' : `record ${index + 1}: `;
    throw new QrtError(`cannot read ${path}: ${place}${message}`);
  };
}

const wholeNumber = (text: string, what: string, fail: Fail): number =>
  /^\d+$/.test(text) ? Number(text) : fail(`${what} is "${text}", which is not a number`);

function lbaOfRecord({ hours, time }: PqRecord, fail: Fail): number {
  const sectors = parseMsf(time.padStart(6, '0').replace(/(..)(..)/, '$1:$2:'));
  if (sectors === undefined || !time || Number(hours) !== 0) {
    return fail(`"${hours}${time}" is no time; ${MSF_ADVICE}`);
  }
  return sectors - FIRST_PREGAP_SECTORS;
}

function tracksOf(records: readonly PqRecord[], path: string): Track[] {
  const tracks: Track[] = [];
  let [lastIndex, lastLba] = [1, -Infinity];
  for (const [place, record] of records.entries()) {
    const fail: Fail = failIn(path, place);
    if (record.marker !== 'VVVS') fail('it does not start with VVVS');
    if (record.track === '00') continue;
    const lba = lbaOfRecord(record, fail);
    // Some programs list an index 0 of no length.
    if (lba < lastLba + Math.min(1, lastIndex)) fail('its time is not after the one before');
    const isLeadOut = record.track === LEAD_OUT;
    const number = isLeadOut ? tracks.length + 1 : wholeNumber(record.track, 'the track', fail);
    const index = wholeNumber(record.index, 'the index', fail);
    const opens = number === tracks.length + 1 && index <= 1 && lastIndex > 0;
    if (!opens && (number !== tracks.length || index !== lastIndex + 1)) {
      fail(`track ${record.track}, index ${record.index} is out of order`);
    }
    if (index > 0 && lba < 0) fail('track 1 starts less than two seconds into the disc');
    const previous = tracks.pop();
    if (previous && opens) tracks.push({ ...previous, endLba: lba });
    if (isLeadOut) return tracks.length > 0 ? tracks : fail('no track comes before the lead-out');
    const flags = fromControl(Number.parseInt(record.control, 16));
    if (!/^[\da-f]$/i.test(record.control)) fail(`"${record.control}" is no control digit`);
    if (!isAudio(flags)) fail(`track ${number} is data, and QRt reads only audio from DDP`);
    const places = { pregapLba: previous ? lba : 0, startLba: lba, indexLbas: [], endLba: lba };
    const track = previous && !opens ? previous : { number, session: 1, ...flags, ...places };
    tracks.push({
      ...track,
      isrc: ('isrc' in track && track.isrc) || readIsrc(record.isrc, fail),
      ...(index > 1 ? { indexLbas: [...track.indexLbas, lba] } : { startLba: lba }),
    });
    [lastIndex, lastLba] = [index, lba];
  }
  return failIn(path)('it has no lead-out');
}

function startsSilently({ path, offset }: Media): boolean {
  const source = new ByteSource(path);
  try {
    return source.read(offset, PREGAP_BYTES).equals(Buffer.alloc(PREGAP_BYTES));
  } finally {
    source.close();
  }
}

/** Joins the streams in order, without the two seconds that come before LBA 0. */
async function listAudio(streams: readonly Stream[], mapPath: string, warnings: string[]) {
  const list = new ExtentList();
  for (const [place, stream] of streams.entries()) {
    if (!stream.type.startsWith('D')) continue;
    const fail = failIn(mapPath, place);
    if (stream.type !== 'D0' || stream.mode !== 'DA') {
      fail(`${stream.name} is not audio, and QRt reads only audio from DDP`);
    }
    const isFirst = list.lba === 0;
    const startSector = isFirst ? 0 : list.lba + FIRST_PREGAP_SECTORS;
    if (Number(stream.startSector || startSector) !== startSector || Number(stream.fileOffset)) {
      fail(`${stream.name} does not start at sector ${startSector}, and with its first byte`);
    }
    const byteCount = wholeNumber(stream.length, 'the length', fail) * SECTOR_BYTES;
    const media = await openMedia(pathOf(stream.name, dirname(mapPath)), 'littleEndian', warnings);
    if (media.failure) throw new QrtError(media.failure);
    if (media.byteCount !== byteCount) {
      fail(`${stream.name} should have ${byteCount} bytes, but has ${media.byteCount}`);
    }
    const skipped = isFirst ? PREGAP_BYTES : 0;
    if (byteCount <= skipped) fail(`${stream.name} is too short to hold any of a track`);
    if (isFirst && !startsSilently(media)) {
      warnings.push(`${media.sourcePath}: the sound in its first two seconds is left out`);
    }
    list.add(media, skipped, byteCount - skipped);
  }
  return list;
}

const pathOf = (name: string, folder: string): string => findFile(fileNameOf(name), folder);

/** Every file is checked against the map, and against an MD5 file if there is one. */
export async function readDdp(given: string): Promise<DiscImage> {
  const folder = holdsId(given) ? given : dirname(given);
  const warnings: string[] = [];
  const layoutPaths: string[] = [];
  const read = async (name: string, length?: string) => {
    const path = pathOf(name, folder);
    const bytes = await readFileBounded(path, MAX_DESCRIPTOR_BYTES);
    if (length !== undefined && !(bytes.length >= Number(length))) {
      failIn(path)(`it should have ${length} bytes, but has ${bytes.length}`);
    }
    layoutPaths.push(path);
    return { path, bytes: length === undefined ? bytes : bytes.subarray(0, Number(length)) };
  };

  const idFile = await read(ID_NAME);
  const [id] = parseRecords(ID_RECORD, idFile.bytes);
  const failInId: Fail = failIn(idFile.path);
  if (!id?.level.startsWith('DDP')) failInId('it is not a DDP identifier');
  if (id.level !== LEVEL) failInId(`it is ${id.level}, and QRt reads ${LEVEL}`);
  if (id.discType && id.discType !== 'CD') failInId('it is not the master of a CD');

  const map = await read(MAP_NAME);
  const streams = parseRecords(MAP_RECORD, map.bytes);
  const stray = streams.findIndex(({ marker }) => marker !== 'VVVM');
  if (stray >= 0) failIn(map.path, stray)('it does not start with VVVM');
  const readSubcode = (kind: string) => {
    const stream = streams.find(({ subcode }) => subcode === kind);
    return stream && read(stream.name, stream.length);
  };
  const pq = (await readSubcode(SUBCODE.pq)) ?? failIn(map.path)('it names no PQ descriptor');
  const packs = (await readSubcode(SUBCODE.text))?.bytes ?? Buffer.alloc(0);
  const { extents, lba: audioEnd } = await listAudio(streams, map.path, warnings);

  const records = parseRecords(PQ_RECORD, pq.bytes);
  const tracks = tracksOf(records, pq.path);
  if (leadOutOf({ tracks }) !== audioEnd) {
    failIn(pq.path)(
      `the lead-out is at LBA ${leadOutOf({ tracks })}, but the audio ends at ${audioEnd}`,
    );
  }
  const catalogText = records.find((record) => record.catalog)?.catalog ?? id.catalog;
  const catalog = catalogText ? readCatalog(catalogText, failIn(folder)) : undefined;
  const disc = { tracks, catalog, text: decodeCdText(packs, warnings) };
  const image = { disc, extents, warnings, layoutPaths };
  await checkMd5Files(folder, sourcePathsOf(image), warnings);
  return image;
}
