import { firstIndexWhere } from './search.ts';

export interface Point {
  readonly time: number;
  readonly value: number;
}

/** A curve as written. Its times mean seconds only once it is fitted to a note. */
export interface Curve {
  readonly points: readonly Point[];
  /** How many points stand before the `|`, if there is one. */
  readonly stickpoint?: number;
}

/** The seconds that a stickpoint holds fixed at the note's start and at its end. */
function fixedParts({ points, stickpoint = 0 }: Curve): { head: number; tail: number } {
  const lastTime = points.at(-1)?.time ?? 0;
  return {
    head: points[stickpoint - 1]?.time ?? 0,
    tail: lastTime - (points[stickpoint]?.time ?? lastTime),
  };
}

/** The shortest note on which no part of the curve has to shrink. */
export function fixedSeconds(curve: Curve): number {
  if (curve.stickpoint === undefined) return 0;
  const { head, tail } = fixedParts(curve);
  return head + tail;
}

/** Each point's written time t falls at `origin + t × scale` seconds into the note. */
export function timeMapping(
  curve: Curve,
  pointIndex: number,
  lengthSeconds: number,
): { origin: number; scale: number } {
  const first = curve.points[0]?.time ?? 0;
  const last = curve.points.at(-1)?.time ?? 0;
  if (curve.stickpoint === undefined) {
    const scale = last - first > 1e-100 ? lengthSeconds / (last - first) : 0;
    return { origin: -first * scale, scale };
  }
  const scale = Math.min(1, lengthSeconds / (fixedSeconds(curve) || lengthSeconds || 1));
  return { origin: pointIndex < curve.stickpoint ? 0 : lengthSeconds - last * scale, scale };
}

/** The curve's points in seconds from the start of a note of this length. */
export function fitCurve(curve: Curve, lengthSeconds: number): Point[] {
  let previousTime = 0;
  return curve.points.map(({ time, value }, index) => {
    const { origin, scale } = timeMapping(curve, index, lengthSeconds);
    // Rounding must not let a time fall where the two parts meet.
    previousTime = Math.max(previousTime, origin + time * scale);
    return { time: previousTime, value };
  });
}

/** The end values hold outside the points; at a step, the later value counts. */
export function valueAt(points: readonly Point[], time: number): number {
  const nextIndex = firstIndexWhere(points.length, (index) => (points[index] as Point).time > time);
  const next = points[nextIndex];
  const previous = points[nextIndex - 1];
  if (!previous || !next) return (previous ?? next)?.value ?? 0;
  const share = (time - previous.time) / (next.time - previous.time);
  return previous.value + (next.value - previous.value) * share;
}

/** Times that are closer than this differ only by rounding. */
export const HAIR_SECONDS = 1e-7;

/** At a step, the earlier value. */
export function valueBefore(points: readonly Point[], time: number, between = valueAt): number {
  const next =
    points[
      firstIndexWhere(points.length, (at) => (points[at] as Point).time >= time - HAIR_SECONDS)
    ];
  return next && next.time <= time + HAIR_SECONDS ? next.value : between(points, time);
}

/**
 * Points whose straight lines follow a function to within `tolerance`, or that share of it where it
 * is above 1. It is smooth between `corners`, which are in order; at one it may step.
 */
export function traced(
  at: (time: number, isArriving: boolean) => number,
  corners: readonly number[],
  tolerance: number,
): Point[] {
  const points: Point[] = [];
  const follow = (a: Point, b: Point): void => {
    const limit = tolerance * Math.max(1, Math.abs(a.value), Math.abs(b.value));
    const timeAt = (share: number): number => a.time + (b.time - a.time) * share;
    const strays = (share: number): boolean =>
      Math.abs(at(timeAt(share), false) - a.value - (b.value - a.value) * share) > limit;
    if (b.time - a.time < 1e-5 || ![0.25, 0.5, 0.75].some(strays)) return void points.push(b);
    const middle = { time: timeAt(0.5), value: at(timeAt(0.5), false) };
    follow(a, middle);
    follow(middle, b);
  };
  for (const [index, time] of corners.entries()) {
    const previous = points.at(-1);
    if (previous?.time === time) continue;
    if (previous) follow(previous, { time, value: at(time, true) });
    const value = at(time, false);
    const steps =
      Math.abs(value - (points.at(-1)?.value ?? 0)) > 1e-9 && index < corners.length - 1;
    if (!previous || steps) points.push({ time, value });
  }
  return points;
}
