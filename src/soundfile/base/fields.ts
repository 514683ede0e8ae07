/** Binary records, read and written field by field in either byte order. */
import { decodeStrictly, decodeWindows1252 } from '../../system/text-encoding.ts';
import { FormatError } from './byte-source.ts';

export const MAX_32_BITS = 0xffffffff;

/** As much of the text as fits, in UTF-8, without splitting a character. */
export function cutToBytes(text: string, maxBytes: number): Buffer {
  const bytes = Buffer.alloc(Math.min(maxBytes, Buffer.byteLength(text)));
  return bytes.subarray(0, bytes.write(text));
}

export class FieldReader {
  offset = 0;

  /** `what` names the record in the error for one that is too short. */
  constructor(
    readonly buffer: Buffer,
    readonly bigEndian: boolean,
    private readonly what: string,
  ) {}

  get remaining(): number {
    return this.buffer.length - this.offset;
  }

  bytes(count: number): Buffer {
    if (count > this.remaining) throw new FormatError(`its ${this.what} is cut short`);
    this.offset += count;
    return this.buffer.subarray(this.offset - count, this.offset);
  }

  ascii(count: number): string {
    return this.bytes(count).toString('latin1');
  }

  /** Up to the first zero byte: UTF-8 if it is valid as that, and Windows-1252 if not. */
  text(count = this.remaining): string {
    const field = this.bytes(count);
    const bytes = field.subarray(0, field.includes(0) ? field.indexOf(0) : count);
    return decodeStrictly(bytes, 'utf-8') ?? decodeWindows1252(bytes);
  }

  /** `read` must use up some bytes, so that a wild count soon meets the end of the record. */
  repeat<T>(count: number, read: () => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  skipPadding(): void {
    if (this.remaining > 0) this.offset += this.offset % 2;
  }

  skipZeros(): void {
    while (this.buffer[this.offset] === 0) this.offset++;
  }

  /** Seven bits a byte, the highest first; the top bit says that more follow. */
  sevenBitNumber(): number {
    let value = 0;
    for (let byte = 0x80; byte & 0x80; ) {
      byte = this.unsigned(1);
      value = value * 128 + (byte & 0x7f);
    }
    return value;
  }

  unsigned(byteCount: 1 | 2 | 4 | 8): number {
    const bytes = this.bytes(byteCount);
    if (byteCount < 8) return bytes[this.bigEndian ? 'readUIntBE' : 'readUIntLE'](0, byteCount);
    return Number(bytes[this.bigEndian ? 'readBigUInt64BE' : 'readBigUInt64LE']());
  }

  signed(byteCount: 1 | 2 | 4): number {
    return this.bytes(byteCount)[this.bigEndian ? 'readIntBE' : 'readIntLE'](0, byteCount);
  }

  float(byteCount: 4 | 8): number {
    const bytes = this.bytes(byteCount);
    if (byteCount === 4) return bytes[this.bigEndian ? 'readFloatBE' : 'readFloatLE']();
    return bytes[this.bigEndian ? 'readDoubleBE' : 'readDoubleLE']();
  }
}

export class FieldWriter {
  private readonly parts: Uint8Array[] = [];

  constructor(readonly bigEndian: boolean) {}

  bytes(...parts: Uint8Array[]): this {
    this.parts.push(...parts);
    return this;
  }

  ascii(text: string): this {
    return this.bytes(Buffer.from(text, 'latin1'));
  }

  /** A field of a fixed size, filled out with zeros. */
  text(text: string, byteCount: number): this {
    const bytes = cutToBytes(text, byteCount);
    return this.bytes(bytes, Buffer.alloc(byteCount - bytes.length));
  }

  /** Negative values are written in two's complement. */
  integer(byteCount: 1 | 2 | 4 | 8, ...values: number[]): this {
    for (const value of values) {
      const whole = Buffer.alloc(8);
      whole.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)));
      const low = whole.subarray(8 - byteCount);
      this.parts.push(this.bigEndian ? low : low.reverse());
    }
    return this;
  }

  /** An IFF or RIFF chunk, padded to an even length. */
  chunk(id: string, body: Uint8Array | FieldWriter): this {
    const bytes = body instanceof FieldWriter ? body.toBuffer() : body;
    return this.ascii(id)
      .integer(4, bytes.length)
      .bytes(bytes, Buffer.alloc(bytes.length % 2));
  }

  toBuffer(): Buffer {
    return Buffer.concat(this.parts);
  }
}
