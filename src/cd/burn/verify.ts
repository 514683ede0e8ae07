/** Reads a new disc back. A drive shifts audio by a fixed number of frames, which is found here. */

import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { FRAME_BYTES, formatMsf, SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import { isAudio, leadOutOf, type Track } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import type { SectorReader } from '../image/sector-reader.ts';
import type { Drive } from '../mmc/drive.ts';
import { readMedium } from '../mmc/drive-state.ts';
import { be16, be32, cdbOf, OP, READ_FIELDS } from '../mmc/protocol.ts';
import { readTracks } from '../mmc/read-disc.ts';
import { hasSense, interruptionOf, unlessRefused } from '../mmc/sense.ts';
import { type ReloadControls, reload } from './reload.ts';
import { trackSpan, userData } from './track-at-once.ts';

/** Past the offsets of reading and writing together, in any drive on record. */
const MARGIN_SECTORS = 6;
const READ_SECTORS = 26;
const TRIES = 8;

/** The disc was read and is wrong. Any other failure only means that it could not be checked. */
export class BadDiscError extends QrtError {}

export interface Verdict {
  /** How late the audio read back, in frames: the drive's read and write offsets together. */
  readonly offsetFrames?: number;
  /** Why a disc that was to be verified could not be, or not all of it. */
  readonly whyNotVerified?: string;
}

const isMediumError = hasSense((sense) => sense >> 16 === 3);
const isSilent = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);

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

  /** `withheld` is how many drives answer for hidden audio: with a refusal, or with silence. */
  async check(
    stretch: Stretch,
    lba: number,
    count: number,
  ): Promise<'right' | 'wrong' | 'withheld'> {
    const { track, firstLba, discLba } = stretch;
    const isHidden = lba < track.startLba;
    const place = discLba + lba - firstLba;
    const fields = isAudio(track) ? READ_FIELDS.userData : READ_FIELDS.wholeSector;
    const shape = { isAudio: isAudio(track), fields, sectorBytes: SECTOR_BYTES };
    let heard: Buffer | undefined;
    for (let tries = 1; tries <= TRIES; tries++) {
      heard = await this.drive.readCd(place, count, shape).catch((error) => {
        if (!interruptionOf(error) || tries === TRIES) throw error;
        return undefined;
      });
      if (heard && (await this.matches(stretch, lba, count, heard))) return 'right';
      if (isHidden && (!heard || isSilent(heard)))
        return isSilent(await this.reader.read(lba, count)) ? 'right' : 'withheld';
    }
    if (!heard) await this.requireReading(place, shape);
    return 'wrong';
  }

  /** Throws the drive's reason, if the fault is in it and not in the disc. */
  private async requireReading(
    lba: number,
    shape: { isAudio: boolean; fields: number },
  ): Promise<void> {
    const fields = { 1: shape.isAudio ? 4 : 0, 2: be32(lba), 7: be16(1), 9: shape.fields };
    const command = { cdb: cdbOf(OP.readCd, fields), readBytes: SECTOR_BYTES };
    await this.drive.run('read the disc back', command).catch((error) => {
      if (!isMediumError(error)) throw error;
    });
  }

  private async matches(
    { track, firstLba, endLba }: Stretch,
    lba: number,
    count: number,
    heard: Buffer,
  ): Promise<boolean> {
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
async function readNewTracks(drive: Drive, controls: ReloadControls): Promise<Track[]> {
  await drive.waitUntilReady(controls.signal);
  const tracks = await unlessRefused(readTracks(drive));
  if (tracks) return tracks;
  await reload(drive, controls);
  return readTracks(drive).catch(async (error) => {
    if (isMediumError(error) || (await readMedium(drive)).state !== 'complete')
      throw new BadDiscError('the disc is bad: it has no table of contents that can be read');
    throw error;
  });
}

export async function verifyBurn(
  drive: Drive,
  image: DiscImage,
  reader: SectorReader,
  isDiscAtOnce: boolean,
  controls: JobControls & ReloadControls,
): Promise<Verdict> {
  const { disc } = image;
  const burnt = await readNewTracks(drive, controls);
  controls.onStage?.('verifying');
  const placesOf = (tracks: readonly Track[]): string =>
    String(
      isDiscAtOnce
        ? [tracks.map(({ startLba }) => startLba), leadOutOf({ tracks })]
        : tracks.length,
    );
  if (placesOf(burnt) !== placesOf(disc.tracks)) {
    throw new BadDiscError('the disc is bad: its table of contents is not the one that was sent');
  }
  const stretches = isDiscAtOnce
    ? [{ track: disc.tracks[0] as Track, firstLba: 0, endLba: leadOutOf(disc), discLba: 0 }]
    : disc.tracks.map((track, at): Stretch => {
        const [firstLba, endLba] = trackSpan(image, track);
        return { track, firstLba, endLba, discLba: burnt[at]?.startLba ?? 0 };
      });

  const verifier = new Verifier(drive, reader);
  let doneSectors = 0;
  let whyNotVerified: string | undefined;
  for (const stretch of stretches) {
    const { track, firstLba, endLba } = stretch;
    // Hidden audio comes last, so that silence in its place cannot mislead the search for the offset.
    const spans = [
      [track.startLba, endLba],
      [firstLba, track.startLba],
    ] as const;
    for (const [from, to] of spans) {
      for (let lba = from; lba < to && !whyNotVerified; lba += READ_SECTORS) {
        controls.signal?.throwIfAborted();
        const count = Math.min(READ_SECTORS, to - lba);
        const finding = await verifier.check(stretch, lba, count);
        if (finding === 'wrong') {
          const { number } = disc.tracks.findLast(({ pregapLba }) => pregapLba <= lba) ?? track;
          throw new BadDiscError(
            `the disc is bad: track ${number} reads back wrongly near ${formatMsf(lba)}`,
          );
        }
        if (finding === 'withheld')
          whyNotVerified = 'the drive cannot read the audio before track 1; the tracks are right';
        doneSectors += count;
        controls.onProgress?.(doneSectors / leadOutOf(disc));
      }
    }
  }
  return { offsetFrames: verifier.offsets[0] ?? 0, whyNotVerified };
}
