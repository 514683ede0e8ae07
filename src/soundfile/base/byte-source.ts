import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { identityFrom } from '../../system/file-stamp.ts';

/** Says what is wrong with a file's content. Whoever catches it adds the file's name. */
export class FormatError extends Error {}

export interface ByteSpan {
  readonly offset: number;
  readonly byteCount: number;
}

const PAGE_BYTES = 4096;

/** Random access to a file, for reading headers. The last page read is kept. */
export class ByteSource {
  readonly size: number;
  /** Of the file that is being read, as it was when opened, wherever `path` leads by now. */
  readonly identity: string;
  private readonly descriptor: number;
  private page = Buffer.alloc(0);
  private pageOffset = 0;

  constructor(readonly path: string) {
    // Opening a named pipe would otherwise wait for a writer.
    this.descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    const stats = fstatSync(this.descriptor);
    this.size = stats.size;
    this.identity = identityFrom(stats);
    if (!stats.isFile()) {
      this.close();
      throw new FormatError(stats.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
    }
  }

  /** Shorter than `byteCount` where the file ends first. */
  read(offset: number, byteCount: number): Buffer {
    const count = Math.min(byteCount, this.size - offset);
    if (count <= 0) return Buffer.alloc(0);
    if (offset < this.pageOffset || offset + count > this.pageOffset + this.page.length) {
      const page = Buffer.allocUnsafe(Math.max(count, PAGE_BYTES));
      this.page = page.subarray(0, readSync(this.descriptor, page, 0, page.length, offset));
      this.pageOffset = offset;
    }
    return this.page.subarray(offset - this.pageOffset, offset - this.pageOffset + count);
  }

  /** Gives how many bytes there were. */
  readInto(buffer: Buffer, offset: number): number {
    return readSync(this.descriptor, buffer, 0, buffer.length, offset);
  }

  ascii(offset: number, byteCount: number): string {
    return this.read(offset, byteCount).toString('latin1');
  }

  /** Differs from `identity` once the file has been written to. */
  identityNow(): string {
    return identityFrom(fstatSync(this.descriptor));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
