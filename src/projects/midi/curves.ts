/** From a controller's stream of values to a curve of few points. */
import type { Point } from '../../score/curve.ts';
import type { Change } from './channel.ts';
import type { TickClock } from './clock.ts';
import { indexAt } from './timed.ts';

/** `time` is in seconds from the curve's start. */
export type CurvePoint = Point & Change;

/** Values this close in time are samples of one movement; others are steps. */
const GLIDE_SECONDS = 0.04;

/** Drops the points that a straight line passes within `tolerance` of. */
function thinned(points: readonly CurvePoint[], tolerance: number): CurvePoint[] {
  const kept: CurvePoint[] = [];
  let [lowSlope, highSlope] = [-Infinity, Infinity];
  points.forEach((point, index) => {
    const [anchor, next] = [kept.at(-1), points[index + 1]];
    if (anchor && next && point.time > anchor.time) {
      const slopeTo = ({ time, value }: Point, offset = 0): number =>
        (value + offset - anchor.value) / (time - anchor.time);
      lowSlope = Math.max(lowSlope, slopeTo(point, -tolerance));
      highSlope = Math.min(highSlope, slopeTo(point, tolerance));
      if (slopeTo(next) >= lowSlope && slopeTo(next) <= highSlope) return;
    }
    kept.push(point);
    [lowSlope, highSlope] = [-Infinity, Infinity];
  });
  return kept;
}

/** The curve from one tick until another. A constant is a single point. */
export function curveOf(
  changes: readonly Change[],
  { tick: fromTick, endTick }: { readonly tick: number; readonly endTick: number },
  clock: TickClock,
  tolerance: number,
): [CurvePoint, ...CurvePoint[]] {
  const first = indexAt(changes, fromTick);
  const startSeconds = clock.secondsAt(fromTick);
  const start = { tick: fromTick, time: 0, value: (changes[first] as Change).value };
  const points: CurvePoint[] = [start];
  let last = start;
  for (const { tick, value } of changes.slice(first + 1, indexAt(changes, endTick - 1) + 1)) {
    if (value === last.value) continue;
    const time = clock.secondsAt(tick) - startSeconds;
    if (time - last.time > GLIDE_SECONDS) points.push({ tick, time, value: last.value });
    last = { tick, time, value };
    points.push(last);
  }
  if (points.length === 1) return [start];
  points.push({ tick: endTick, time: clock.secondsAt(endTick) - startSeconds, value: last.value });
  return [start, ...thinned(points, tolerance).slice(1)];
}
