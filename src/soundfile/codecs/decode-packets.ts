import type { Plane } from '../../system/addon-blocks.ts';
import { isOutOfMemory } from '../../system/errors.ts';
import type { Span } from '../base/seekable-audio.ts';

export interface PlacedPacket {
  /** Absent where the container shows it to be damaged. */
  readonly bytes?: Uint8Array;
  /** The frame after the last that it gives. */
  readonly endFrame: number;
}

/** A `PacketDecoder`, or its like that gives whole numbers. */
export interface PlaneDecoder {
  decode(packet: Uint8Array): readonly Plane[];
  close?(): void;
}

/** `packets` start with the run-in. What is missing or damaged is silence. Closes `decoder`. */
export async function decodePackets(
  decoder: PlaneDecoder,
  packets: Iterable<PlacedPacket> | AsyncIterable<PlacedPacket>,
  firstFrame: number,
  frameCount: number,
): Promise<Span> {
  const decoded = (bytes: Uint8Array | undefined): readonly Plane[] => {
    try {
      return bytes ? decoder.decode(bytes) : [];
    } catch (error) {
      if (isOutOfMemory(error)) throw error;
      return [];
    }
  };
  const planes: Plane[] = [];
  let filledCount = 0;
  try {
    for await (const { bytes, endFrame } of packets) {
      const end = endFrame - firstFrame;
      for (const [channel, plane] of decoded(bytes).entries()) {
        const start = end - plane.length;
        const [from, to] = [Math.max(0, start), Math.min(end, frameCount)];
        if (from >= to) break;
        planes[channel] ??= new (plane instanceof Int32Array ? Int32Array : Float32Array)(
          frameCount,
        );
        planes[channel].set(plane.subarray(from - start, to - start), from);
        if (channel === 0) filledCount += to - from;
      }
      if (end >= frameCount) break;
    }
  } finally {
    decoder.close?.();
  }
  return { planes, isDamaged: filledCount < frameCount };
}
