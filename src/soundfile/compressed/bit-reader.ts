/** Reads bits from the highest down. Reading past the end throws a RangeError. */
export class BitReader {
  private position: number;

  constructor(
    private readonly bytes: Uint8Array,
    byteOffset: number,
  ) {
    this.position = byteOffset * 8;
  }

  /** Of the first byte that is untouched. */
  get byteOffset(): number {
    return (this.position + 7) >>> 3;
  }

  /** The next 25 bits or more, at the top of a word. */
  private peek(): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    if (at >= bytes.length) throw new RangeError('the bits have run out');
    const high = ((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16);
    return (high | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0)) << (position & 7);
  }

  unsigned(count: number): number {
    if (count === 0) return 0;
    if (count > 24) return this.unsigned(count - 24) * 2 ** 24 + this.unsigned(24);
    const value = this.peek() >>> (32 - count);
    this.position += count;
    return value;
  }

  signed(count: number): number {
    const value = this.unsigned(count);
    return count > 0 && value >= 2 ** (count - 1) ? value - 2 ** count : value;
  }

  /** Counts the zeros before a one. */
  unary(): number {
    for (let total = 0; ; total += 24) {
      const zeros = Math.clz32(this.peek());
      this.position += Math.min(zeros + 1, 24);
      if (zeros < 24) return total + zeros;
    }
  }
}
