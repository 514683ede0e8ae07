import { type FileHandle, open } from 'node:fs/promises';
import { fileError, QrtError } from '../../system/errors.ts';
import { SECTOR_BYTES } from '../address.ts';
import { buildSector, FORM_BYTES } from '../data-sector.ts';
import { isAudio } from '../disc.ts';
import type { DiscImage, Extent, Media } from './disc-image.ts';

function requireMedia({ extents }: DiscImage): void {
  for (const { media } of extents) {
    if (media.failure) throw new QrtError(media.failure);
    if (media.unconverted) {
      throw new QrtError(`${media.sourcePath} is not CD audio; "qrt cd image" converts it`);
    }
  }
}

/** Gives an image's sectors whole, with audio little-endian, however its files keep them. */
export class SectorReader {
  private readonly files = new Map<string, Promise<FileHandle>>();

  constructor(private readonly image: DiscImage) {
    requireMedia(image);
  }

  /** Outside the disc there is silence. */
  async read(lba: number, count: number): Promise<Buffer> {
    const bytes = Buffer.alloc(count * SECTOR_BYTES);
    const [start, end] = [lba * SECTOR_BYTES, (lba + count) * SECTOR_BYTES];
    for (const extent of this.image.extents) {
      const from = Math.max(start, extent.start);
      const to = Math.min(end, extent.start + extent.byteCount);
      if (from < to) await this.fill(bytes.subarray(from - start, to - start), extent, from);
    }
    this.formatDataGaps(bytes, lba, count);
    return bytes;
  }

  async close(): Promise<void> {
    const closing = [...this.files.values()].map(async (file) => (await file).close());
    this.files.clear();
    await Promise.allSettled(closing);
  }

  private async fill(target: Buffer, extent: Extent, from: number): Promise<void> {
    const { media, mediaOffset, storage, isSwapped } = extent;
    const { form, strideBytes } = storage;
    if (strideBytes === SECTOR_BYTES) {
      await this.readMedia(media, mediaOffset + from - extent.start, target);
    } else {
      const count = Math.floor(target.length / SECTOR_BYTES);
      const stored = Buffer.alloc(count * strideBytes);
      const skipped = Math.floor((from - extent.start) / SECTOR_BYTES);
      await this.readMedia(media, mediaOffset + skipped * strideBytes, stored);
      for (let index = 0; index < count; index++) {
        const data = stored.subarray(index * strideBytes).subarray(0, FORM_BYTES[form]);
        const lba = Math.floor(from / SECTOR_BYTES) + index;
        target.set(form === 'raw' ? data : buildSector(form, lba, data), index * SECTOR_BYTES);
      }
    }
    if (isSwapped) target.subarray(0, target.length & ~1).swap16();
  }

  private async readMedia(media: Media, offset: number, target: Buffer): Promise<void> {
    const byteCount = Math.max(0, Math.min(target.length, media.byteCount - offset));
    const file = this.files.get(media.path) ?? open(media.path);
    this.files.set(media.path, file);
    try {
      const { bytesRead } = await (await file).read(target, 0, byteCount, media.offset + offset);
      if (bytesRead < byteCount) throw new QrtError(`${media.sourcePath} has become shorter`);
    } catch (error) {
      throw fileError('read', media.sourcePath, error);
    }
  }

  /** A gap in a data track is made of empty sectors, not of silence. */
  private formatDataGaps(bytes: Buffer, lba: number, count: number): void {
    for (const { mode, pregapLba, endLba } of this.image.disc.tracks.filter(
      (track) => !isAudio(track),
    )) {
      for (let at = Math.max(lba, pregapLba); at < Math.min(lba + count, endLba); at++) {
        const place = at * SECTOR_BYTES;
        if (
          this.image.extents.some(
            ({ start, byteCount }) => place >= start && place < start + byteCount,
          )
        )
          continue;
        const empty = buildSector(mode === 'mode1' ? mode : 'form1', at, Buffer.alloc(0));
        bytes.set(empty, (at - lba) * SECTOR_BYTES);
      }
    }
  }
}
