import type { ByteSource } from './byte-source.ts';

const WINDOW_BYTES = 256 << 10;

/** For passing once through a whole file. It has one buffer, so bytes last until the next move. */
export class ScanWindow {
  bytes = Buffer.alloc(0);
  private offset = 0;
  private readonly buffer = Buffer.allocUnsafe(WINDOW_BYTES);

  constructor(
    private readonly source: ByteSource,
    readonly endOffset = source.size,
  ) {}

  /** The place of `offset` in `bytes`, which then hold `byteCount` more unless the end comes first. */
  moveTo(offset: number, byteCount: number): number {
    const end = Math.min(offset + byteCount, this.endOffset);
    if (offset < this.offset || end > this.offset + this.bytes.length) {
      const room = this.buffer.subarray(0, Math.max(0, this.endOffset - offset));
      this.bytes = room.subarray(0, this.source.readInto(room, offset));
      this.offset = offset;
    }
    return offset - this.offset;
  }

  /** The next offset at which `mark` stands, or else the end. */
  find(mark: string, from: number): number {
    for (let offset = from; offset < this.endOffset; offset += WINDOW_BYTES / 4) {
      const at = this.moveTo(offset, WINDOW_BYTES / 4 + mark.length);
      const found = this.bytes.indexOf(mark, at, 'latin1');
      if (found >= 0) return offset + found - at;
    }
    return this.endOffset;
  }
}
