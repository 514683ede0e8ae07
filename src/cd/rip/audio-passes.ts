/** Reads audio from a drive, a pass at a time, so that no pass is served from the last one's cache. */
import { SECTOR_FRAMES } from '../address.ts';
import type { Drive } from '../mmc/drive.ts';
import { PatientReader, patiently } from '../mmc/patient-reader.ts';
import { unlessRefused } from '../mmc/sense.ts';
import {
  type AudioSectors,
  type AudioSource,
  readFrames,
  type SectorRange,
} from './audio-source.ts';
import type { Take } from './consensus.ts';

/** With C2 pointers, this many are just under 64 KiB. */
export const READ_SECTORS = 24;
/** Enough for a take to be lined up before the last one ends. */
const OVERLAP_SECTORS = 5;
/** A sector that has failed this often is not asked for again. */
const MAX_FAILURES = 4;

/** One read by itself. */
export function readAudio(
  drive: Drive,
  lba: number,
  count: number,
  hasC2: boolean,
): Promise<AudioSectors | undefined> {
  return readFrames(new PatientReader(drive), lba, count, hasC2);
}

export class AudioPasses {
  sectorsRead = 0;
  private readonly failures = new Map<number, number>();

  constructor(
    private readonly source: AudioSource,
    private readonly cacheSectors: number,
  ) {}

  get range(): SectorRange {
    return this.source.range;
  }

  isDead(lba: number): boolean {
    return (this.failures.get(lba) ?? 0) >= MAX_FAILURES;
  }

  async read(pass: number, wantedFirst: number, wantedEnd: number): Promise<Take[]> {
    const firstLba = Math.max(this.range[0], wantedFirst);
    const endLba = Math.min(this.range[1], wantedEnd);
    if (pass > 0) await this.flushCache(firstLba, endLba);
    const takes: Take[] = [];
    // Each pass breaks in other places, so that a fault at the edge of a read does not repeat.
    let count = READ_SECTORS - ((pass * 7) % (READ_SECTORS - 2 * OVERLAP_SECTORS));
    for (let lba = firstLba; lba < endLba; lba += count - OVERLAP_SECTORS, count = READ_SECTORS) {
      await this.readAround(takes, pass, lba, Math.min(count, endLba - lba));
      if (lba + count >= endLba) break;
    }
    return takes;
  }

  /** Halves a read that fails, down to the sectors at fault. */
  private async readAround(takes: Take[], pass: number, lba: number, count: number): Promise<void> {
    const hasDead = Array.from({ length: count }, (_, at) => lba + at).some((at) =>
      this.isDead(at),
    );
    const sectors = hasDead ? undefined : await this.source.read(lba, count);
    if (!hasDead) this.sectorsRead += count;
    if (sectors) {
      const firstFrame = lba * SECTOR_FRAMES;
      takes.push({
        pass,
        firstFrame,
        ...sectors,
        // What a drive conceals reads the same each time, so without its pointers nothing is sure.
        flags: sectors.isUnchecked ? new Uint8Array(sectors.frames.length).fill(1) : sectors.flags,
        shift: 0,
        isAnchored: false,
        nextSearchFrame: -Infinity,
      });
    } else if (count === 1) {
      this.failures.set(lba, (this.failures.get(lba) ?? 0) + 1);
    } else {
      await this.readAround(takes, pass, lba, count >> 1);
      await this.readAround(takes, pass, lba + (count >> 1), count - (count >> 1));
    }
  }

  /** Reads elsewhere until the cache is full of that. A disc too short for it is stopped instead. */
  private async flushCache(firstLba: number, endLba: number): Promise<void> {
    let wanted = this.cacheSectors + READ_SECTORS - (endLba - firstLba);
    const [start, end] = this.range;
    const { reader } = this.source;
    const { drive, options } = reader;
    if (wanted > end - start - (endLba - firstLba) - 2 * READ_SECTORS) {
      for (const action of ['stop', 'start'] as const)
        await patiently(drive, () => unlessRefused(drive.startStop(action)), options.signal);
      return;
    }
    for (let lba = endLba; wanted > 0; lba += READ_SECTORS) {
      if (lba + READ_SECTORS > end) lba = start;
      await readFrames(reader, lba, READ_SECTORS, false);
      this.sectorsRead += READ_SECTORS;
      wanted -= READ_SECTORS;
    }
  }
}
