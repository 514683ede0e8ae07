/** Gets audio sectors from a drive, with their C2 pointers where it has them. */
import { SECTOR_BYTES, SECTOR_FRAMES } from '../address.ts';
import { ALIGNED_SECTORS, type PatientReader } from '../mmc/patient-reader.ts';
import { C2_BYTES, READ_FIELDS } from '../mmc/protocol.ts';

export type SectorRange = readonly [firstLba: number, endLba: number];

export interface AudioSectors {
  readonly frames: Int32Array;
  readonly flags?: Uint8Array;
  /** The drive has C2 pointers, but these sectors could be had only without them. */
  readonly isUnchecked?: boolean;
}

export async function readFrames(
  reader: PatientReader,
  lba: number,
  count: number,
  hasC2: boolean,
): Promise<AudioSectors | undefined> {
  const sectorBytes = SECTOR_BYTES + (hasC2 ? C2_BYTES : 0);
  const fields = READ_FIELDS.userData | (hasC2 ? READ_FIELDS.c2 : 0);
  const bytes = await reader.read(lba, count, { isAudio: true, fields, sectorBytes });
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

/** Some drives offer C2 pointers, and then fail to read with them. Any one place may be damaged. */
export async function readsWithC2(
  reader: PatientReader,
  [firstLba, endLba]: SectorRange,
): Promise<boolean> {
  const spare = endLba - firstLba - ALIGNED_SECTORS;
  if (spare < 0) return false;
  const lbas = [0, spare >> 1, spare].map((sectors) => firstLba + sectors);
  for (const lba of lbas) if (await readFrames(reader, lba, ALIGNED_SECTORS, true)) return true;
  for (const lba of lbas) if (await readFrames(reader, lba, ALIGNED_SECTORS, false)) return false;
  return true;
}

export class AudioSource {
  /** Single sectors that have failed, which a longer read had better avoid. */
  private readonly badLbas = new Set<number>();

  constructor(
    readonly reader: PatientReader,
    /** What the drive can reach. */
    readonly range: SectorRange,
    private readonly hasC2: boolean,
  ) {}

  /** With C2 pointers only whole groups are read, so other counts are cut from a longer read. */
  async read(lba: number, count: number): Promise<AudioSectors | undefined> {
    const extra = this.hasC2 ? -count & (ALIGNED_SECTORS - 1) : 0;
    const sectors = await readFrames(this.reader, lba, count, this.hasC2 && extra === 0);
    if (count === 1) this.badLbas[sectors ? 'delete' : 'add'](lba);
    if (!sectors || extra === 0) return sectors;
    for (let before = extra; before >= 0; before--) {
      const [first, end] = [lba - before, lba - before + count + extra];
      const isClear = ![...this.badLbas].some((at) => at >= first && at < end);
      if (!isClear || first < this.range[0] || end > this.range[1]) continue;
      const longer = await readFrames(this.reader, first, end - first, true);
      const cut = [before * SECTOR_FRAMES, (before + count) * SECTOR_FRAMES] as const;
      if (longer)
        return { frames: longer.frames.slice(...cut), flags: longer.flags?.slice(...cut) };
    }
    return { ...sectors, isUnchecked: true };
  }
}
