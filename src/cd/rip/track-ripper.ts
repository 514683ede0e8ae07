/** Gets the bytes of one track after another from a drive, and keeps each one's statistics. */
import { QrtError } from '../../system/errors.ts';
import { SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import { RUN_OUT_SECTORS } from '../burn/track-at-once.ts';
import { userDataOf } from '../data-sector.ts';
import { type Disc, isAudio, type Track } from '../disc.ts';
import { type PatientReader, WHOLE_SECTOR } from '../mmc/patient-reader.ts';
import { AudioPasses, READ_SECTORS } from './audio-passes.ts';
import { AudioSource, readFrames, readsWithC2 } from './audio-source.ts';
import { TrackChecksums } from './checksums.ts';
import { deemphasiser } from './deemphasis.ts';
import { type ReadStatistics, SecureReader } from './secure-reader.ts';
import type { Portion } from './span.ts';

export interface ReadChoices {
  /** The drive's read offset correction, in frames, as AccurateRip lists it. */
  readonly offset?: number;
  /** Follows the offset past the edge of the audio, which freezes some drives. Off pads with silence. */
  readonly overread?: boolean;
  /** Off reads each sector once, and takes the drive's word. */
  readonly verify?: boolean;
  /** The most times that a stretch is read again. */
  readonly retries?: number;
  /** How many sectors the drive may keep. */
  readonly cacheSectors?: number;
  /** Filters the tracks that are flagged as pre-emphasised. Checksums are of the disc itself. */
  readonly deemphasis?: boolean;
  readonly signal?: AbortSignal;
}

export interface TrackResult extends ReadStatistics {
  /** 0 for hidden audio. */
  readonly number: number;
  readonly isAudio: boolean;
  readonly firstLba: number;
  readonly endLba: number;
  /** Only for whole audio tracks. */
  readonly accurateRipV1?: string;
  readonly accurateRipV2?: string;
  readonly crc32?: string;
  readonly peak?: number;
}

const DEFAULT_RETRIES = 30;
const DEFAULT_CACHE_SECTORS = 1200;
const DATA_TRIES = 8;

const newStatistics = (): ReadStatistics => ({
  sectorsRead: 0,
  rereadCount: 0,
  shiftCount: 0,
  c2FrameCount: 0,
  interruptionCount: 0,
  doubts: [],
});

export class TrackRipper {
  readonly results: TrackResult[] = [];
  private readonly readers = new Map<number, SecureReader>();
  private readonly filter = deemphasiser();
  private interruptionsTold = 0;

  constructor(
    private readonly reader: PatientReader,
    private readonly disc: Disc,
    private readonly hasC2: boolean,
    private readonly choices: ReadChoices,
    private readonly onSectors: (count: number) => void,
  ) {}

  /** Little-endian. */
  async *audio({ number, track, firstLba, endLba, isWhole }: Portion): AsyncGenerator<Buffer> {
    const audioTracks = this.disc.tracks.filter(isAudio);
    const frameCount = (endLba - firstLba) * SECTOR_FRAMES;
    const checksums = new TrackChecksums(
      frameCount,
      track === audioTracks[0],
      track === audioTracks.at(-1),
    );
    const statistics = newStatistics();
    for await (const frames of (await this.readerFor(track)).read(firstLba, endLba, statistics)) {
      checksums.add(frames);
      if (this.choices.deemphasis && track.preemphasis) this.filter(frames);
      this.onSectors(frames.length / SECTOR_FRAMES);
      yield Buffer.from(frames.buffer, frames.byteOffset, frames.byteLength);
    }
    const { crc32, peak, ...accurateRip } = checksums.result;
    this.finish({
      number,
      isAudio: true,
      firstLba,
      endLba,
      ...statistics,
      crc32,
      peak,
      ...(isWhole && number > 0 ? accurateRip : {}),
    });
  }

  /** A sector that never passes its EDC is written as it was last read, and is listed. */
  async *data({ number, track, firstLba, endLba }: Portion): AsyncGenerator<Buffer> {
    const statistics = newStatistics();
    const read = (lba: number, count: number): Promise<Buffer | undefined> => {
      statistics.sectorsRead += count;
      return this.reader.read(lba, count, WHOLE_SECTOR);
    };
    const checked = (sector?: Buffer) => userDataOf(sector ?? Buffer.alloc(SECTOR_BYTES));
    for (let lba = firstLba; lba < endLba; lba += READ_SECTORS) {
      this.choices.signal?.throwIfAborted();
      const count = Math.min(READ_SECTORS, endLba - lba);
      const sectors = await read(lba, count);
      const parts: Buffer[] = [];
      for (let at = 0; at < count; at++) {
        let sector = checked(sectors?.subarray(at * SECTOR_BYTES, (at + 1) * SECTOR_BYTES));
        for (
          let tries = 0;
          !sector.isGood && tries < DATA_TRIES;
          tries++, statistics.rereadCount++
        ) {
          sector = checked(await read(lba + at, 1));
        }
        // A track that was written by itself ends in sectors that hold nothing.
        if (!sector.isGood && lba + at >= track.endLba - RUN_OUT_SECTORS) continue;
        if (!sector.isGood) {
          statistics.doubts.push({
            firstFrame: (lba + at) * SECTOR_FRAMES,
            frameCount: SECTOR_FRAMES,
            reason: 'badData',
          });
        }
        parts.push(sector.data);
      }
      this.onSectors(count);
      yield Buffer.concat(parts);
    }
    this.finish({ number, isAudio: false, firstLba, endLba, ...statistics });
  }

  private finish(result: TrackResult): void {
    const { interruptionCount } = this.reader;
    this.results.push({ ...result, interruptionCount: interruptionCount - this.interruptionsTold });
    this.interruptionsTold = interruptionCount;
  }

  /** One reader serves each unbroken run of audio tracks, so that they join exactly. */
  private async readerFor(track: Track): Promise<SecureReader> {
    const { tracks } = this.disc;
    const isBreak = (other: Track): boolean => !isAudio(other) || other.session !== track.session;
    const place = tracks.indexOf(track);
    const first = tracks[
      tracks.findLastIndex((other, at) => at < place && isBreak(other)) + 1
    ] as Track;
    const after = tracks.findIndex((other, at) => at > place && isBreak(other));
    const last = tracks.at(after < 0 ? -1 : after - 1) as Track;
    const known = this.readers.get(first.number);
    if (known) return known;

    const {
      offset = 0,
      verify = true,
      retries = DEFAULT_RETRIES,
      cacheSectors = DEFAULT_CACHE_SECTORS,
      overread = false,
    } = this.choices;
    const canRead = async (lba: number): Promise<boolean> =>
      Boolean(await readFrames(this.reader, lba, 1, false));
    const canOverread = async (lba: number): Promise<boolean> =>
      overread &&
      canRead(lba).catch((error) => {
        if (!(error instanceof QrtError)) throw error;
        throw new QrtError(`${error.message}, and rip without overreading`, { cause: error });
      });
    const beyond = Math.ceil(Math.abs(offset) / SECTOR_FRAMES);
    let [startLba, endLba] = [first.startLba, last.endLba];
    // A read that works comes first, so that the reader can tell a drive that then freezes.
    await canRead(startLba);
    const hasC2 = this.hasC2 && (await readsWithC2(this.reader, [startLba, endLba]));
    if (first.pregapLba < startLba && (await canRead(first.pregapLba))) startLba = first.pregapLba;
    const isPadded = [!overread && startLba === first.pregapLba, !overread] as const;
    if (offset < 0 && (await canOverread(startLba - beyond))) startLba -= beyond;
    if (offset > 0 && (await canOverread(endLba + beyond - 1))) endLba += beyond;
    const source = new AudioSource(this.reader, [startLba, endLba], hasC2);
    const passes = new AudioPasses(source, cacheSectors);
    const windowSectors =
      Math.max(DEFAULT_CACHE_SECTORS, Math.min(2 * DEFAULT_CACHE_SECTORS, cacheSectors)) +
      READ_SECTORS;
    const reader = new SecureReader(passes, {
      offsetFrames: offset,
      maxPasses: verify ? 2 + retries : 1,
      windowSectors,
      isPadded,
    });
    this.readers.set(first.number, reader);
    return reader;
  }
}
