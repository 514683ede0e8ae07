/** Gets the bytes of one track after another from a drive, and keeps each one's statistics. */
import { SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import { RUN_OUT_SECTORS } from '../burn/track-at-once.ts';
import { userDataOf } from '../data-sector.ts';
import { type Disc, isAudio, type Track } from '../disc.ts';
import type { Drive } from '../mmc/drive.ts';
import { READ_FIELDS } from '../mmc/protocol.ts';
import { AudioPasses, READ_SECTORS, readAudio } from './audio-passes.ts';
import { TrackChecksums } from './checksums.ts';
import { deemphasiser } from './deemphasis.ts';
import { type ReadStatistics, SecureReader } from './secure-reader.ts';
import type { Portion } from './span.ts';

export interface ReadChoices {
  /** The drive's read offset correction, in frames, as AccurateRip lists it. */
  readonly offset?: number;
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
  doubts: [],
});

export class TrackRipper {
  readonly results: TrackResult[] = [];
  private readonly readers = new Map<number, SecureReader>();
  private readonly filter = deemphasiser();

  constructor(
    private readonly drive: Drive,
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
    this.results.push({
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
      return this.drive.readCd(lba, count, {
        isAudio: false,
        fields: READ_FIELDS.wholeSector,
        sectorBytes: SECTOR_BYTES,
      });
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
    this.results.push({ number, isAudio: false, firstLba, endLba, ...statistics });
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
      signal,
    } = this.choices;
    const canRead = async (lba: number, hasC2 = false): Promise<boolean> =>
      Boolean(await readAudio(this.drive, lba, 1, hasC2));
    const beyond = Math.ceil(Math.abs(offset) / SECTOR_FRAMES);
    let [startLba, endLba] = [first.startLba, last.endLba];
    if (first.pregapLba < startLba && (await canRead(first.pregapLba))) startLba = first.pregapLba;
    if (offset < 0 && (await canRead(startLba - beyond))) startLba -= beyond;
    if (offset > 0 && (await canRead(endLba + beyond - 1))) endLba += beyond;
    // Some drives offer C2 pointers, and then refuse to read with them.
    const hasC2 =
      this.hasC2 && ((await canRead(first.startLba, true)) || !(await canRead(first.startLba)));
    const passes = new AudioPasses(this.drive, [startLba, endLba], hasC2, cacheSectors, signal);
    const windowSectors =
      Math.max(DEFAULT_CACHE_SECTORS, Math.min(2 * DEFAULT_CACHE_SECTORS, cacheSectors)) +
      READ_SECTORS;
    const reader = new SecureReader(passes, {
      offsetFrames: offset,
      maxPasses: verify ? 2 + retries : 1,
      windowSectors,
    });
    this.readers.set(first.number, reader);
    return reader;
  }
}
