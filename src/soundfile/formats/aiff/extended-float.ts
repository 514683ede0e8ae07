/** The 80-bit floats in which AIFF gives a sample rate. */

const EXPONENT_BIAS = 16383;

export function readExtendedFloat(bytes: Buffer): number {
  const sign = bytes.readInt16BE(0) < 0 ? -1 : 1;
  const exponent = (bytes.readUInt16BE(0) & 0x7fff) - EXPONENT_BIAS;
  return sign * Number(bytes.readBigUInt64BE(2)) * 2 ** (exponent - 63);
}

/** For values of 1 or more. */
export function writeExtendedFloat(value: number): Buffer {
  const exponent = Math.floor(Math.log2(value));
  const bytes = Buffer.alloc(10);
  bytes.writeUInt16BE(exponent + EXPONENT_BIAS);
  bytes.writeBigUInt64BE(BigInt(value * 2 ** (63 - exponent)), 2);
  return bytes;
}
