/** A disc together with the places of its sectors in files. */
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { SECTOR_BYTES } from '../address.ts';
import { FORM_BYTES, type SectorForm } from '../data-sector.ts';
import type { Disc } from '../disc.ts';

/** The audio or data in one file. */
export interface Media {
  /** The file that the user knows. */
  readonly sourcePath: string;
  /** Where its bytes can be read, which may be in the cache. */
  readonly path: string;
  readonly offset: number;
  readonly byteCount: number;
  readonly bigEndian: boolean;
  /** Set while it is not CD audio. `byteCount` is then what it will have once converted. */
  readonly unconverted?: Soundfile;
  /** Set if it could not be opened. A layout that states its lengths can still be shown. */
  readonly failure?: string;
}

export interface Storage {
  readonly form: SectorForm;
  /** With any subchannel bytes that follow each sector. */
  readonly strideBytes: number;
}

export const storageOf = (form: SectorForm, extraBytes = 0): Storage => ({
  form,
  strideBytes: FORM_BYTES[form] + extraBytes,
});
export const RAW = storageOf('raw');

/** A stretch of the disc, in bytes of raw sectors from LBA 0. What no extent covers is blank. */
export interface Extent {
  readonly start: number;
  readonly byteCount: number;
  readonly media: Media;
  readonly mediaOffset: number;
  readonly storage: Storage;
  readonly isSwapped: boolean;
}

export interface DiscImage {
  readonly disc: Disc;
  readonly extents: readonly Extent[];
  readonly warnings: readonly string[];
  /** The files that describe it, where its name does not say which they are. */
  readonly layoutPaths?: readonly string[];
}

/** Lays files end to end along a disc. */
export class ExtentList {
  readonly extents: Extent[] = [];
  private position = 0;

  /** Of the next whole sector. */
  get lba(): number {
    return Math.ceil(this.position / SECTOR_BYTES);
  }

  get nearestLba(): number {
    return Math.round(this.position / SECTOR_BYTES);
  }

  get bytesToSectorEnd(): number {
    return this.lba * SECTOR_BYTES - this.position;
  }

  skipBytes(byteCount: number): void {
    this.position += byteCount;
  }

  /** Also fills out a sector that is only begun. */
  skipSectors(count: number): void {
    this.position = (this.lba + count) * SECTOR_BYTES;
  }

  /** `storedBytes` counts the file's bytes. Data is never byte-swapped. */
  add(media: Media, mediaOffset: number, storedBytes: number, storage = RAW, isAudio = true): void {
    const { strideBytes } = storage;
    const byteCount =
      strideBytes === SECTOR_BYTES
        ? storedBytes
        : Math.ceil(storedBytes / strideBytes) * SECTOR_BYTES;
    const isSwapped = isAudio && media.bigEndian;
    if (byteCount > 0) {
      this.extents.push({
        start: this.position,
        byteCount,
        media,
        mediaOffset,
        storage,
        isSwapped,
      });
    }
    this.position += byteCount;
  }
}

export function sourcePathsOf({ extents, layoutPaths = [] }: DiscImage): string[] {
  return [...new Set([...layoutPaths, ...extents.map(({ media }) => media.sourcePath)])];
}
