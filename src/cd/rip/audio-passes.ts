/** Reads audio from a drive, a pass at a time, so that no pass is served from the last one's cache. */
import { SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import type { Drive } from '../mmc/drive.ts';
import { C2_BYTES, READ_FIELDS } from '../mmc/protocol.ts';
import { unlessRefused } from '../mmc/sense.ts';
import type { Take } from './consensus.ts';

/** With C2 pointers, this many are just under 64 KiB. */
export const READ_SECTORS = 24;
/** Enough for a take to be lined up before the last one ends. */
const OVERLAP_SECTORS = 5;
/** A sector that has failed this often is not asked for again. */
const MAX_FAILURES = 4;

export interface AudioSectors {
  readonly frames: Int32Array;
  readonly flags?: Uint8Array;
}

export async function readAudio(
  drive: Drive,
  lba: number,
  count: number,
  hasC2: boolean,
): Promise<AudioSectors | undefined> {
  const sectorBytes = SECTOR_BYTES + (hasC2 ? C2_BYTES : 0);
  const fields = READ_FIELDS.userData | (hasC2 ? READ_FIELDS.c2 : 0);
  const bytes = await drive.readCd(lba, count, { isAudio: true, fields, sectorBytes });
  if (!bytes) return undefined;
  const frames = new Int32Array(count * SECTOR_FRAMES);
  let flags: Uint8Array | undefined;
  for (let sector = 0; sector < count; sector++) {
    const start = sector * sectorBytes;
    bytes.copy(new Uint8Array(frames.buffer), sector * SECTOR_BYTES, start, start + SECTOR_BYTES);
    // A pointer is a bit for a byte, so each half of a byte of them is a frame.
    for (let at = 0; at < sectorBytes - SECTOR_BYTES; at++) {
      const pointers = bytes[start + SECTOR_BYTES + at] as number;
      if (pointers === 0) continue;
      flags ??= new Uint8Array(frames.length);
      flags.set([pointers >> 4, pointers & 15], sector * SECTOR_FRAMES + 2 * at);
    }
  }
  return { frames, flags };
}

export class AudioPasses {
  sectorsRead = 0;
  private readonly failures = new Map<number, number>();

  constructor(
    private readonly drive: Drive,
    /** What the drive can reach. */
    readonly range: readonly [firstLba: number, endLba: number],
    private readonly hasC2: boolean,
    private readonly cacheSectors: number,
    private readonly signal?: AbortSignal,
  ) {}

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
    this.signal?.throwIfAborted();
    const hasDead = Array.from({ length: count }, (_, at) => lba + at).some((at) =>
      this.isDead(at),
    );
    const sectors = hasDead ? undefined : await readAudio(this.drive, lba, count, this.hasC2);
    if (!hasDead) this.sectorsRead += count;
    if (sectors) {
      const firstFrame = lba * SECTOR_FRAMES;
      takes.push({
        pass,
        firstFrame,
        ...sectors,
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
    if (wanted > end - start - (endLba - firstLba) - 2 * READ_SECTORS) {
      await unlessRefused(this.drive.startStop('stop'));
      await unlessRefused(this.drive.startStop('start'));
      return;
    }
    for (let lba = endLba; wanted > 0; lba += READ_SECTORS) {
      this.signal?.throwIfAborted();
      if (lba + READ_SECTORS > end) lba = start;
      await readAudio(this.drive, lba, READ_SECTORS, false);
      this.sectorsRead += READ_SECTORS;
      wanted -= READ_SECTORS;
    }
  }
}
