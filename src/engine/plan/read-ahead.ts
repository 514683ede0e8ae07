/** Has compressed sources decoded before the mixer comes to them, so that it seldom waits. */
import { existsSync } from 'node:fs';
import { sourceSecondsAt } from '../../score/pitch.ts';
import { BLOCK_FRAMES, blockPath } from '../../soundfile/base/block-grid.ts';
import type { BlockRequest } from '../../soundfile/decoding/block-worker.ts';
import { blockCountOf, codedFileOf } from '../../soundfile/decoding/coded-files.ts';
import { decodeBlock, URGENCY, withdraw } from '../../soundfile/decoding/decoding-pool.ts';
import type { NativePlan } from '../../system/addon-types.ts';
import { cacheBytes } from '../../system/cache-settings.ts';

/** The resampler and the vocoder read a little to either side. */
const MARGIN_FRAMES = 2048;
const MOST_BLOCKS_AHEAD = 96;

/** `end` is not included. */
export type Frames = readonly [first: number, end: number];

/** Where a note's frames lie in its part of the source, which a loop goes round. */
function partsRead(from: number, to: number, loopFrames: number, seamFrames: number): Frames[] {
  if (loopFrames === 0) return [[from, to]];
  const period = loopFrames - Math.min(seamFrames, Math.floor(loopFrames / 2));
  const first = from % period;
  const end = first + to - from;
  const parts: Frames[] = [[first, Math.min(end, loopFrames)]];
  if (end > period) parts.push([0, Math.min(first, end - period)]);
  if (from >= period && first < seamFrames) parts.unshift([period + first, loopFrames]);
  return parts;
}

/** The blocks that notes read during these frames of the mix, with the frame that first needs each. */
export function blocksRead(
  { arrangement, levels }: NativePlan,
  [first, end]: Frames,
): (BlockRequest & { mixFrame: number })[] {
  const { notes, inputs, sources, curves, points } = arrangement;
  const files = inputs.map(({ source }) => sources[source] && codedFileOf(sources[source]));
  let pointCount = 0;
  const firstPoints = curves.pointCount.map((count) => {
    pointCount += count;
    return pointCount - count;
  });
  const found: ReturnType<typeof blocksRead> = [];
  notes.startFrame.forEach((startFrame, row) => {
    const field = (name: keyof typeof notes): number => notes[name][row] as number;
    if (startFrame >= end || startFrame + (notes.frameCount[row] as number) <= first) return;
    const file = files[field('input')];
    const { left = 1, right = 1 } = levels.tracks[field('track')] ?? {};
    if (!file || levels.sounds[field('sound')] === 0 || (left === 0 && right === 0)) return;

    const curve = field('pitchCurve');
    const pitch = Array.from({ length: curves.pointCount[curve] ?? 0 }, (_, index) => {
      const at = (firstPoints[curve] as number) + index;
      return { time: points.frame[at] as number, value: 12 * (points.value[at] as number) };
    });
    const direction = field('reversed') ? -1 : 1;
    const span = [
      Math.max(first, startFrame),
      Math.min(end, startFrame + field('frameCount')),
    ] as const;
    const [from = 0, to = 0] = span.map(
      (frame) => sourceSecondsAt(pitch, frame - startFrame) / field('stretch'),
    );
    const blockCount = blockCountOf(sources[inputs[field('input')]?.source ?? 0]?.frameCount ?? 0);
    const blocks = partsRead(from, to, field('loopFrames'), field('seamFrames')).flatMap((part) => {
      const [firstBlock = 0, lastBlock = 0] = part.map((frames, side) => {
        const frame = field('sourceFrame') + direction * (frames + (2 * side - 1) * MARGIN_FRAMES);
        return Math.floor(frame / BLOCK_FRAMES);
      });
      const length = Math.min(Math.abs(lastBlock - firstBlock) + 1, MOST_BLOCKS_AHEAD);
      return Array.from({ length }, (_, step) => firstBlock + direction * step);
    });
    const count = Math.max(blocks.length, (to - from) / BLOCK_FRAMES);
    blocks.forEach((block, step) => {
      const mixFrame = span[0] + ((span[1] - span[0]) * step) / count;
      if (block >= 0 && block < blockCount) found.push({ file, block, kind: 'samples', mixFrame });
    });
  });
  return found.sort((a, b) => a.mixFrame - b.mixFrame);
}

export class ReadAhead {
  private wanted = new Map<string, BlockRequest>();

  /** Replaces what was wanted before. The spans are in the order in which they will be mixed. */
  want(plan: NativePlan, spans: readonly Frames[]): void {
    // What is decoded too far ahead for a small cache would be cleared before it is read.
    const most = Math.min(MOST_BLOCKS_AHEAD, cacheBytes() / (32 * BLOCK_FRAMES));
    const wanted = new Map<string, BlockRequest>();
    for (const { file, block, kind } of spans.flatMap((span) => blocksRead(plan, span))) {
      if (wanted.size < most) wanted.set(blockPath(file, block), { file, block, kind });
    }
    withdraw([...this.wanted].flatMap(([path, request]) => (wanted.has(path) ? [] : request)));
    for (const [path, request] of wanted) {
      if (!this.wanted.has(path) && !existsSync(path)) void decodeBlock(request, URGENCY.soon);
    }
    this.wanted = wanted;
  }

  stop(): void {
    withdraw(this.wanted.values());
    this.wanted.clear();
  }
}
