/** Moves a FLAC frame to another place in its stream, without reading its audio again. */
import { crcOf, crcTable } from '../../system/crc.ts';

const FRAME_POLYNOMIAL = 0x8005;
const [CRC_8, CRC_16] = [crcTable(8, 0x07), crcTable(16, FRAME_POLYNOMIAL)];
const NUMBER_OFFSET = 4;
/** How much longer a number can become. */
export const MAX_GROWTH_BYTES = 5;

/** Of two polynomials, modulo the frame's. */
function product(a: number, b: number): number {
  let sum = 0;
  for (let bit = 15; bit >= 0; bit--) {
    sum = ((sum << 1) & 0xffff) ^ (sum & 0x8000 ? FRAME_POLYNOMIAL : 0) ^ ((b >> bit) & 1 ? a : 0);
  }
  return sum;
}

/** What a check becomes over so many bytes of zero. */
function afterZeros(crc: number, byteCount: number): number {
  let result = crc;
  for (let rest = byteCount, power = 0x100; rest > 0; rest >>= 1, power = product(power, power)) {
    if (rest & 1) result = product(result, power);
  }
  return result;
}

/** As UTF-8 spells a code point, up to 31 bits. */
function spelled(number: number): number[] {
  if (number < 0x80) return [number];
  const tail: number[] = [];
  let rest = number;
  for (; rest >= 0x40 >> tail.length; rest >>= 6) tail.unshift(0x80 | (rest & 63));
  return [((0xff80 >> tail.length) & 0xff) | rest, ...tail];
}

/** Copies `frame`, whose own number is under 128, to `target` as `number`. Gives its new length. */
export function renumberFrame(frame: Uint8Array, number: number, target: Uint8Array): number {
  const [sizeCode, rateCode] = [(frame[2] as number) >> 4, (frame[2] as number) & 15];
  const sizeBytes = sizeCode === 6 || sizeCode === 7 ? sizeCode - 5 : 0;
  const rateBytes = rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0;
  const bodyOffset = NUMBER_OFFSET + 1 + sizeBytes + rateBytes + 1;
  const header = Uint8Array.of(
    ...frame.subarray(0, NUMBER_OFFSET),
    ...spelled(number),
    ...frame.subarray(NUMBER_OFFSET + 1, bodyOffset),
  );
  header[header.length - 1] = crcOf(CRC_8, header.subarray(0, -1));
  target.set(header);
  target.set(frame.subarray(bodyOffset), header.length);

  // A CRC is linear, so the frame's changes by the change in its header's, carried over the body.
  const bodyBytes = frame.length - bodyOffset - 2;
  const headerChange = crcOf(CRC_16, header) ^ crcOf(CRC_16, frame.subarray(0, bodyOffset));
  const change = afterZeros(headerChange, bodyBytes);
  const at = header.length + bodyBytes;
  target[at] = (target[at] as number) ^ (change >> 8);
  target[at + 1] = (target[at + 1] as number) ^ (change & 0xff);
  return at + 2;
}
