import { crc32 } from 'node:zlib';
import { SECTOR_FRAMES } from '../address.ts';

/** AccurateRip leaves out the edges of a disc, which drives with an offset cannot reach. */
const EDGE_FRAMES = 5 * SECTOR_FRAMES;

const hex = (value: number): string => (value >>> 0).toString(16).padStart(8, '0');

export class TrackChecksums {
  private position = 0;
  private lowSum = 0;
  private highSum = 0;
  private crc = 0;
  private peak = 0;
  private readonly first: number;
  private readonly last: number;

  constructor(frameCount: number, isFirstTrack: boolean, isLastTrack: boolean) {
    this.first = isFirstTrack ? EDGE_FRAMES : 1;
    this.last = frameCount - (isLastTrack ? EDGE_FRAMES : 0);
  }

  /** Each frame is multiplied by its number from 1. Version 1 drops the product's high half. */
  add(frames: Int32Array): void {
    let { position, lowSum, highSum, peak } = this;
    for (let at = 0; at < frames.length; at++) {
      const frame = frames[at] as number;
      peak = Math.max(peak, Math.abs(frame >> 16), Math.abs((frame << 16) >> 16));
      if (++position < this.first || position > this.last) continue;
      lowSum = (lowSum + Math.imul(frame, position)) | 0;
      const carry = Math.floor(((frame & 0xffff) * position) / 0x10000);
      highSum = (highSum + Math.floor(((frame >>> 16) * position + carry) / 0x10000)) | 0;
    }
    Object.assign(this, { position, lowSum, highSum, peak });
    this.crc = crc32(new Uint8Array(frames.buffer, frames.byteOffset, frames.byteLength), this.crc);
  }

  get result(): { accurateRipV1: string; accurateRipV2: string; crc32: string; peak: number } {
    const { lowSum, highSum, crc, peak } = this;
    return {
      accurateRipV1: hex(lowSum),
      accurateRipV2: hex(lowSum + highSum),
      crc32: hex(crc),
      peak: peak / 32768,
    };
  }
}
