/** Puts a decoded block into its place in an output file, as the mixer would have written it. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { addon } from '../../system/addon.ts';
import type { NativePeakReport, SampleFormat } from '../../system/addon-types.ts';
import { BLOCK_FRAMES } from '../base/block-grid.ts';
import { Scratch } from '../base/scratch.ts';
import type { Block } from './block-reader.ts';

export interface BlockOutput {
  readonly path: string;
  /** Of the first block's frames. */
  readonly dataOffset: number;
  readonly format: SampleFormat;
  readonly dither: boolean;
}

const scratch = new Scratch();

export function writeBlock(
  { samples }: Block,
  block: number,
  channelCount: number,
  { path, dataOffset, format, dither }: BlockOutput,
): NativePeakReport {
  const [firstFrame, byteCount] = [block * BLOCK_FRAMES, samples.length * format.byteCount];
  const target = new Uint8Array(scratch.lend(byteCount), 0, byteCount);
  const peaks = addon().encodeFrames({ samples, channelCount, firstFrame, format, dither, target });
  const offset = dataOffset + firstFrame * channelCount * format.byteCount;
  const file = openSync(path, 'r+');
  try {
    for (let done = 0; done < byteCount; ) {
      done += writeSync(file, target, done, byteCount - done, offset + done);
    }
  } finally {
    closeSync(file);
  }
  return peaks;
}
