/** Binary records, read and written field by field in either byte order. */
import { FormatError } from './byte-source.ts';

export class FieldReader {
  offset = 0;

  /** `what` names the record in the error for one that is too short. */
  constructor(
    private readonly buffer: Buffer,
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
