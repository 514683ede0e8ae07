/** Silence where packets were lost. "Counted" frames are those of the packets alone, end to end. */
import type { Plane } from '../../system/addon-blocks.ts';
import type { Span } from '../base/seekable-audio.ts';

/** Lists of them are in order of time. */
export interface Gap {
  /** The counted frame that it comes before. */
  readonly frame: number;
  readonly frameCount: number;
}

/** Where the sound that ends at a counted frame ends, once the gaps are put in. */
export function withGaps(gaps: readonly Gap[], endFrame: number): number {
  return gaps.reduce((end, gap) => end + (gap.frame < endFrame ? gap.frameCount : 0), endFrame);
}

/** Reads a span that may have gaps in it, by one read of counted frames. */
export async function readOverGaps(
  gaps: readonly Gap[],
  firstFrame: number,
  frameCount: number,
  readCounted: (firstFrame: number, frameCount: number) => Span | Promise<Span>,
): Promise<Span> {
  const runs: { from: number; to: number; at: number }[] = [];
  let [start, shift] = [0, -firstFrame];
  for (const gap of [...gaps, { frame: Infinity, frameCount: 0 }]) {
    const [from, to] = [Math.max(start, -shift), Math.min(gap.frame, frameCount - shift)];
    if (from < to) runs.push({ from, to, at: from + shift });
    [start, shift] = [gap.frame, shift + gap.frameCount];
  }
  const [first, last] = [runs[0], runs.at(-1)];
  if (!first || !last) return { planes: [new Float32Array(frameCount)] };
  const span = await readCounted(first.from, last.to - first.from);
  if (last.to - first.from === frameCount) return span;
  const planes = span.planes.map((counted): Plane => {
    const plane = new (counted instanceof Int32Array ? Int32Array : Float32Array)(frameCount);
    for (const { from, to, at } of runs) {
      plane.set(counted.subarray(from - first.from, to - first.from), at);
    }
    return plane;
  });
  return { ...span, planes };
}
