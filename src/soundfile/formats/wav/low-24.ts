/** 24 bits in the low three bytes of four, as arecord's S24_LE. No header says so: the samples must. */
import type { ByteSource, ByteSpan } from '../../base/byte-source.ts';

const PROBE_COUNT = 256;
const PROBE_BYTES = 16 << 10;

/**
 * True if the top bytes hold only the sign, or nothing. A very quiet file of the usual kind is like
 * that too, so where the header vouches for the top, the bottom byte must also be in use.
 */
export function isInLowBytes(source: ByteSource, span: ByteSpan, isTopVouched: boolean): boolean {
  const stride = Math.max(PROBE_BYTES, 4 * Math.ceil(span.byteCount / PROBE_COUNT / 4));
  let [isExtended, isZero, usedBits] = [true, true, 0];
  for (let done = 0; done < span.byteCount; done += stride) {
    const bytes = source.read(span.offset + done, Math.min(PROBE_BYTES, span.byteCount - done));
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      const word = bytes.readInt32LE(at);
      isExtended &&= word === (word << 8) >> 8;
      isZero &&= word >> 24 === 0;
      usedBits |= word;
    }
    if (!isExtended && !isZero) return false;
  }
  return (isTopVouched ? usedBits & 0xff : usedBits) !== 0;
}
