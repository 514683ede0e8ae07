/** What the encoding thread asks of each lossy codec. */
import type { WrittenAudio } from '../base/written-audio.ts';

export interface Encoder {
  /** Takes whole frames of little-endian integers. */
  encode(bytes: Buffer): void;
  /** May give bytes to put over the start of the file, where room was left for them. */
  finish(): Uint8Array | undefined;
}

/** Appends to the file at once, so the bytes may be a view of a codec's own memory. */
export type Append = (bytes: Uint8Array) => void;

export type StartEncoder = (audio: WrittenAudio, append: Append) => Promise<Encoder>;

/** Interleaved, at their own scale, at the start of `room`. 16-bit `bytes` must be aligned. */
export function integersOf(
  bytes: Buffer,
  { format: { byteCount } }: Pick<WrittenAudio, 'format'>,
  room = new Int32Array(bytes.length / byteCount),
): Int32Array {
  const integers = room.subarray(0, bytes.length / byteCount);
  if (byteCount === 2) {
    integers.set(new Int16Array(bytes.buffer, bytes.byteOffset, integers.length));
    return integers;
  }
  for (let index = 0, at = 0; index < integers.length; index++, at += byteCount) {
    const low = (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
    integers[index] = low | (((bytes[at + 2] as number) << 24) >> 8);
  }
  return integers;
}

/** A channel to an array, with full scale at 1. */
export function planesOf(bytes: Buffer, audio: WrittenAudio): Float32Array[] {
  const { channelCount, format } = audio;
  const integers = integersOf(bytes, audio);
  const scale = 2 ** (1 - 8 * format.byteCount);
  return Array.from({ length: channelCount }, (_, channel) => {
    const plane = new Float32Array(integers.length / channelCount);
    for (let frame = 0; frame < plane.length; frame++) {
      plane[frame] = (integers[frame * channelCount + channel] as number) * scale;
    }
    return plane;
  });
}
