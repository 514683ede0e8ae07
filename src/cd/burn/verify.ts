/** Reads a new disc back. A drive shifts audio by a fixed number of frames, which is found here. */

import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { FRAME_BYTES, formatMsf, SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import { isAudio, leadOutOf, type Track } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import type { SectorReader } from '../image/sector-reader.ts';
import type { Drive } from '../mmc/drive.ts';
import { READ_FIELDS } from '../mmc/protocol.ts';
import { readTracks } from '../mmc/read-disc.ts';
import { unlessRefused } from '../mmc/sense.ts';
import { readAudio } from '../rip/audio-passes.ts';
import { trackSpan, userData } from './track-at-once.ts';

/** Past the offsets of reading and writing together, in any drive on record. */
const MARGIN_SECTORS = 6;
const READ_SECTORS = 26;
const TRIES = 8;

/** A stretch of the image, and where the drive put it. */
interface Stretch {
  readonly track: Track;
  readonly firstLba: number;
  readonly endLba: number;
  readonly discLba: number;
}

const isConstant = (bytes: Buffer): boolean =>
  bytes.subarray(FRAME_BYTES).equals(bytes.subarray(0, -FRAME_BYTES));

class Verifier {
  /** Those that explain everything read so far, the smallest first. Silence rules out none. */
  offsets = Array.from(
    { length: 2 * MARGIN_SECTORS * SECTOR_FRAMES + 1 },
    (_, at) => (at % 2 ? (at + 1) / 2 : -at / 2) + 0,
  );

  constructor(
    private readonly drive: Drive,
    private readonly reader: SectorReader,
  ) {}

  async matches(
    { track, firstLba, endLba, discLba }: Stretch,
    lba: number,
    count: number,
  ): Promise<boolean> {
    const fields = isAudio(track) ? READ_FIELDS.userData : READ_FIELDS.wholeSector;
    const shape = { isAudio: isAudio(track), fields, sectorBytes: SECTOR_BYTES };
    const heard = await this.drive.readCd(discLba + lba - firstLba, count, shape);
    if (!heard) return false;
    if (!isAudio(track))
      return userData(heard).equals(userData(await this.reader.read(lba, count)));

    const from = lba - MARGIN_SECTORS;
    const source = await this.reader.read(from, count + 2 * MARGIN_SECTORS);
    source.fill(0, 0, Math.max(0, firstLba - from) * SECTOR_BYTES);
    source.fill(0, Math.min(source.length, (endLba - from) * SECTOR_BYTES));
    const fits = (offset: number): boolean => {
      const start = MARGIN_SECTORS * SECTOR_BYTES - offset * FRAME_BYTES;
      return heard.compare(source, start, start + heard.length) === 0;
    };
    if (isConstant(source)) return fits(0);
    const remaining = this.offsets.filter(fits);
    if (remaining.length > 0) this.offsets = remaining;
    return remaining.length > 0;
  }
}

/** Some drives show a new disc only once it has been out and in again. */
async function readNewTracks(drive: Drive): Promise<Track[]> {
  const tracks = await unlessRefused(readTracks(drive));
  if (tracks) return tracks;
  await drive.eject();
  await drive.startStop('load');
  await drive.waitUntilReady();
  return readTracks(drive);
}

/** Gives the offset in frames, or throws. */
export async function verifyBurn(
  drive: Drive,
  image: DiscImage,
  reader: SectorReader,
  isDiscAtOnce: boolean,
  { signal, onProgress }: JobControls,
): Promise<number> {
  const { disc } = image;
  const burnt = await readNewTracks(drive);
  const placesOf = (tracks: readonly Track[]): string =>
    String(
      isDiscAtOnce
        ? [tracks.map(({ startLba }) => startLba), leadOutOf({ tracks })]
        : tracks.length,
    );
  if (placesOf(burnt) !== placesOf(disc.tracks)) {
    throw new QrtError('the disc is bad: its table of contents is not the one that was sent');
  }
  const stretches = isDiscAtOnce
    ? [{ track: disc.tracks[0] as Track, firstLba: 0, endLba: leadOutOf(disc), discLba: 0 }]
    : disc.tracks.map((track, at): Stretch => {
        const [firstLba, endLba] = trackSpan(image, track);
        return { track, firstLba, endLba, discLba: burnt[at]?.startLba ?? 0 };
      });

  const verifier = new Verifier(drive, reader);
  for (const stretch of stretches) {
    const { track, firstLba, endLba } = stretch;
    // Many drives can write hidden audio and yet not read it.
    const isHiddenClosed = firstLba < track.startLba && !(await readAudio(drive, 0, 1, false));
    for (let lba = isHiddenClosed ? track.startLba : firstLba; lba < endLba; lba += READ_SECTORS) {
      signal?.throwIfAborted();
      const count = Math.min(READ_SECTORS, endLba - lba);
      for (let tries = 1; !(await verifier.matches(stretch, lba, count)); tries++) {
        if (tries < TRIES) continue;
        const { number } = disc.tracks.findLast(({ pregapLba }) => pregapLba <= lba) ?? track;
        throw new QrtError(
          `the disc is bad: track ${number} reads back wrongly near ${formatMsf(lba)}`,
        );
      }
      onProgress?.((lba + count) / leadOutOf(disc));
    }
  }
  return verifier.offsets[0] ?? 0;
}
