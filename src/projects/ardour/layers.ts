/** What opaque regions leave of those below them. */
import type { Point } from '../../score/curve.ts';
import { type Envelope, productOf } from '../../score/envelopes.ts';
import { withThousands } from '../../score/literals.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { CURVE_TOLERANCE, lineOf, moved } from './curves.ts';
import type { RegionFade } from './read-fades.ts';
import type { Element } from './xml.ts';

/** The times that a region may pass under another's fade, in one playlist. */
const MOST_CROSSINGS = 100_000;

export interface Layer {
  readonly element: Element;
  readonly startFrame: number;
  readonly endFrame: number;
  /** Whether it is opaque and not muted. */
  readonly covers: boolean;
  readonly fadeIn?: RegionFade;
  readonly fadeOut?: RegionFade;
}

/** Points are in seconds from the region's start. `undefined` is a region that nothing covers. */
export type Mask = readonly Point[] | 'hidden' | undefined;

function edgesOf({
  startFrame,
  endFrame,
  fadeIn,
  fadeOut,
}: Layer): [number, number, number, number] {
  const bodyStart = Math.min(endFrame, startFrame + (fadeIn?.frameCount ?? 0));
  return [
    startFrame,
    bodyStart,
    Math.max(bodyStart, endFrame - (fadeOut?.frameCount ?? 0)),
    endFrame,
  ];
}

/**
 * `layers` run from the top down. Time is cut into spans at the edges of those that cover, and a
 * span that has been hidden is skipped from then on, so a deep stack costs no more than a row.
 */
export function masksOf(layers: readonly Layer[], rate: number): Mask[] {
  const edges = [
    ...new Set([-Infinity, ...layers.filter(({ covers }) => covers).flatMap(edgesOf), Infinity]),
  ].sort((a, b) => a - b);
  const edge = (span: number): number => edges[span] as number;
  const skips = edges.map((_, span) => span);
  const nextOpen = (from: number): number => {
    let span = from;
    while (skips[span] !== span) span = skips[span] = skips[skips[span] as number] as number;
    return span;
  };
  const fadesOver = new Map<number, { fade: RegionFade; startFrame: number }[]>();
  let [crossingCount, spanCount] = [0, 0];

  return layers.map((layer) => {
    const { startFrame, endFrame, covers, fadeIn, fadeOut } = layer;
    const [, bodyStart, bodyEnd] = edgesOf(layer);
    // Steps fall between frames, where rounding cannot move them past one.
    const timeOf = (frame: number): number => (frame - startFrame - 0.5) / rate;
    const points: Point[] = [];
    const hold = (value: number, fromFrame: number, toFrame: number): void => {
      if (points.at(-1)?.value === value && points.at(-2)?.value === value) points.pop();
      else points.push({ time: timeOf(fromFrame), value });
      points.push({ time: timeOf(toFrame), value });
    };
    let doneFrame = startFrame;
    const firstSpan = firstIndexWhere(edges.length, (span) => edge(span) > startFrame) - 1;
    for (let span = nextOpen(firstSpan); edge(span) < endFrame; span = nextOpen(span + 1)) {
      const [from, to] = [Math.max(startFrame, edge(span)), Math.min(endFrame, edge(span + 1))];
      const over = fadesOver.get(span) ?? [];
      crossingCount += over.length;
      if (crossingCount > MOST_CROSSINGS || ++spanCount > 100 * MOST_CROSSINGS)
        throw layer.element.fault(
          `regions pass under one another more than ${withThousands(MOST_CROSSINGS)} times`,
        );
      if (from > doneFrame) hold(0, doneFrame, from);
      const envelopes = over.map(
        (each): Envelope => lineOf(moved(each.fade.below(), (each.startFrame - startFrame) / rate)),
      );
      if (over.length === 0) hold(1, from, to);
      else
        for (const point of productOf(envelopes, timeOf(from), timeOf(to), CURVE_TOLERANCE))
          points.push(point);
      doneFrame = to;
      if (!covers) continue;
      if (fadeIn && from < bodyStart) fadesOver.set(span, [...over, { fade: fadeIn, startFrame }]);
      else if (fadeOut && from >= bodyEnd)
        fadesOver.set(span, [
          ...over,
          { fade: fadeOut, startFrame: endFrame - fadeOut.frameCount },
        ]);
      else skips[span] = span + 1;
    }
    if (points.length === 0) return 'hidden';
    if (doneFrame < endFrame) hold(0, doneFrame, endFrame);
    return points.every(({ value }) => value === 1) ? undefined : points;
  });
}
