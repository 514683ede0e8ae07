/** A master for a pressing plant: a folder of DDP 2.00, with the names and values of cue2ddp. */
import { createHash } from 'node:crypto';
import { mkdir, readdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError, QrtError } from '../../../system/errors.ts';
import { refuseToReplace, writeOutputFiles } from '../../../system/output-file.ts';
import { clockOf, FIRST_PREGAP_SECTORS, formatMsf, twoDigits } from '../../address.ts';
import { controlOf, type Disc, indicesOf, isAudio, leadOutOf } from '../../disc.ts';
import { capacityOf, checkDisc } from '../../rules.ts';
import { encodeCdText } from '../../text/encode.ts';
import { isMd5Name, MD5_NAME, md5Line, md5OfFile } from './md5-file.ts';
import {
  formatRecord,
  ID_NAME,
  ID_RECORD,
  LEAD_OUT,
  LEVEL,
  MAP_NAME,
  MAP_RECORD,
  PQ_RECORD,
  SUBCODE,
} from './records.ts';

const [AUDIO_NAME, PQ_NAME, TEXT_NAME] = ['IMAGE.DAT', 'SD', 'CDTEXT.BIN'];
/** The map has four digits for track 1's pregap. */
const MAX_HIDDEN_SECTORS = 9999 - FIRST_PREGAP_SECTORS;

/** A plant keeps to the Red Book, so even a copy of a disc may not bend it. */
export function checkDdp(disc: Disc, folder: string): void {
  const { tracks } = disc;
  const faults = [
    tracks.some((track) => !isAudio(track) || track.session > 1) &&
      'QRt writes DDP for one session of audio alone; choose .cue',
    tracks.some(({ number }, index) => number !== index + 1) &&
      'the tracks of a master are numbered from 1, with none left out',
    (tracks[0]?.startLba ?? 0) > MAX_HIDDEN_SECTORS &&
      `DDP holds at most ${formatMsf(MAX_HIDDEN_SECTORS)} before track 1; start that track sooner`,
    ...checkDisc(disc, capacityOf(100)).map(
      ({ severity, message }) => severity === 'error' && message,
    ),
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new QrtError(`cannot write ${folder}: ${fault}`);
}

function pqOf(disc: Disc): Buffer {
  const at = (track: string, index: number, lba: number, control = 0) => ({
    marker: 'VVVS',
    track,
    index: twoDigits(index),
    time: clockOf(lba).map(twoDigits).join(''),
    control: control.toString(16).toUpperCase(),
    adr: '1',
  });
  const indices = disc.tracks.flatMap((track, place) =>
    indicesOf(place > 0 ? track : { ...track, pregapLba: -FIRST_PREGAP_SECTORS }).map(
      ([index, lba], order) => ({
        ...at(twoDigits(track.number), index, lba, controlOf(track)),
        isrc: order === 0 ? track.isrc : '',
      }),
    ),
  );
  const leadIn = { ...at('00', 0, -FIRST_PREGAP_SECTORS), catalog: disc.catalog };
  // Mastering programs all give the lead-out twice.
  const leadOut = at(LEAD_OUT, 1, leadOutOf(disc));
  const records = [leadIn, ...indices, leadOut, leadOut];
  return Buffer.concat(records.map((values) => formatRecord(PQ_RECORD, values)));
}

/** Every file but the audio and the checksums. */
function descriptorsOf(disc: Disc): (readonly [string, Buffer])[] {
  const [pq, text] = [pqOf(disc), encodeCdText(disc)];
  const ifText = <T>(item: T): T[] => (text.length > 0 ? [item] : []);
  const streams = [
    ...ifText({ subcode: SUBCODE.text, length: text.length, track: '00', name: TEXT_NAME }),
    { subcode: SUBCODE.pq, length: pq.length, name: PQ_NAME },
    {
      type: 'D0',
      length: FIRST_PREGAP_SECTORS + leadOutOf(disc),
      mode: 'DA',
      storage: '7',
      scrambled: '1',
      pregapSectors: FIRST_PREGAP_SECTORS + (disc.tracks[0]?.startLba ?? 0),
      name: AUDIO_NAME,
    },
  ];
  const common = { marker: 'VVVM', type: 'S0', nameWidth: MAP_RECORD.fields.name[1] };
  const map = streams.map((stream) => formatRecord(MAP_RECORD, { ...common, ...stream }));
  return [
    [ID_NAME, formatRecord(ID_RECORD, { level: LEVEL, catalog: disc.catalog, discType: 'CD' })],
    [MAP_NAME, Buffer.concat(map)],
    ...ifText([TEXT_NAME, text] as const),
    [PQ_NAME, pq],
  ];
}

/**
 * Whether there is a master to replace. Files that only share its names are not ours to replace,
 * and another program's master would leave files that contradict the new one.
 */
async function holdsMaster(folder: string, newNames: readonly string[]): Promise<boolean> {
  const names = await readdir(folder).catch((): string[] => []);
  if (!names.some((name) => name.toUpperCase() === ID_NAME)) {
    const taken = names.find((name) => newNames.includes(name.toUpperCase()));
    if (!taken) return false;
    throw new QrtError(
      `cannot write ${folder}: its ${taken} belongs to no master, and would be lost; choose another folder`,
    );
  }
  const foreign = names.find(
    (name) => name !== MD5_NAME && (isMd5Name(name) || /^(CHECKSUM\.TXT|PQDESCR)$/i.test(name)),
  );
  if (!foreign) return true;
  throw new QrtError(
    `cannot write ${folder}: it holds another program's master, with ${foreign}; choose another folder`,
  );
}

/** `copyAudio` appends a span of sectors to a file. The paths in `keep` are never replaced. */
export async function writeDdp(
  disc: Disc,
  folder: string,
  copyAudio: (path: string, span: readonly [number, number]) => Promise<void>,
  { keep, signal }: { readonly keep: readonly string[]; readonly signal?: AbortSignal },
): Promise<string[]> {
  checkDdp(disc, folder);
  const descriptors = descriptorsOf(disc);
  const names = [AUDIO_NAME, ...descriptors.map(([name]) => name), MD5_NAME];
  const paths = names.map((name) => join(folder, name));
  const isOutdated = (await holdsMaster(folder, names)) && !names.includes(TEXT_NAME);
  const outdated = isOutdated ? [join(folder, TEXT_NAME)] : [];
  for (const path of [...paths, ...outdated]) await refuseToReplace(path, keep);

  const lines = descriptors.map(([name, bytes]) =>
    md5Line(createHash('md5').update(bytes).digest('hex'), name),
  );
  const fills = [
    async (path: string) => {
      await copyAudio(path, [-FIRST_PREGAP_SECTORS, leadOutOf(disc)]);
      lines.push(md5Line(await md5OfFile(path, signal), AUDIO_NAME));
    },
    ...descriptors.map((descriptor) => (path: string) => writeFile(path, descriptor[1])),
    (path: string) => writeFile(path, lines.join('')),
  ];
  const made = await mkdir(folder, { recursive: true }).catch((error) => {
    throw fileError('make the folder', folder, error);
  });
  await writeOutputFiles(paths, fills).catch(async (error) => {
    if (made) await rmdir(folder).catch(() => undefined);
    throw error;
  });
  for (const path of outdated) await rm(path, { force: true });
  return paths;
}
