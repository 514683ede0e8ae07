/** The waveform of a compressed sound, which fills in a block at a time while other work goes first. */
import {
  BLOCK_FRAMES,
  type CodedFile,
  OUTLINE_BIN_FRAMES,
} from '../../soundfile/base/block-grid.ts';
import type { BlockRequest } from '../../soundfile/decoding/block-worker.ts';
import { codedFileOf } from '../../soundfile/decoding/coded-files.ts';
import { decodeBlock, URGENCY, withdraw } from '../../soundfile/decoding/decoding-pool.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';

const BINS_PER_BLOCK = BLOCK_FRAMES / OUTLINE_BIN_FRAMES;

export class Outline {
  private readonly pairs: Int16Array;
  private readonly pending = new Map<number, BlockRequest>();
  private readonly measured = new Set<number>();

  private constructor(
    private readonly file: CodedFile,
    frameCount: number,
  ) {
    this.pairs = new Int16Array(2 * Math.ceil(frameCount / OUTLINE_BIN_FRAMES));
  }

  /** `undefined` unless the sound is compressed. */
  static of({ layout }: Soundfile): Outline | undefined {
    const file = codedFileOf(layout);
    return file && new Outline(file, layout.frameCount);
  }

  static serves(framesPerBin: number): boolean {
    return framesPerBin % OUTLINE_BIN_FRAMES === 0;
  }

  /** As `measurePeaks`, at once. What is not yet measured is flat, and is asked for. */
  peaks(
    framesPerBin: number,
    firstBin: number,
    maxBinCount: number,
  ): { peaks: Int16Array; isWhole: boolean } {
    const { pairs } = this;
    const step = framesPerBin / OUTLINE_BIN_FRAMES;
    const [first, end] = [
      firstBin * step,
      Math.min(pairs.length / 2, (firstBin + maxBinCount) * step),
    ];
    let isWhole = true;
    for (let block = Math.floor(first / BINS_PER_BLOCK); block * BINS_PER_BLOCK < end; block++) {
      if (this.measured.has(block)) continue;
      isWhole = false;
      if (!this.pending.has(block)) void this.measure(block);
    }
    const peaks = new Int16Array(2 * Math.max(0, Math.ceil((end - first) / step)));
    for (let bin = 0, at = first; at < end; bin++) {
      let [low, high] = [32767, -32767];
      for (const stop = Math.min(end, at + step); at < stop; at++) {
        low = Math.min(low, pairs[2 * at] as number);
        high = Math.max(high, pairs[2 * at + 1] as number);
      }
      peaks[2 * bin] = low;
      peaks[2 * bin + 1] = high;
    }
    return { peaks, isWhole };
  }

  close(): void {
    withdraw(this.pending.values());
  }

  private async measure(block: number): Promise<void> {
    const request = { file: this.file, block, kind: 'outline' } as const;
    this.pending.set(block, request);
    const { outline = [] } = await decodeBlock(request, URGENCY.idle);
    this.pairs.set(outline, 2 * block * BINS_PER_BLOCK);
    this.pending.delete(block);
    this.measured.add(block);
  }
}
