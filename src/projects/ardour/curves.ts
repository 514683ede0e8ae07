/** Ardour's lists of points, as straight lines that follow the way it curves between them. */
import { type Point, traced, valueAt, valueBefore } from '../../score/curve.ts';
import type { Envelope } from '../../score/envelopes.ts';
import { firstIndexWhere } from '../../score/search.ts';
import type { Clock } from './clock.ts';
import type { Element } from './xml.ts';

export const CURVE_TOLERANCE = 1e-4;

export const lineOf = (points: readonly Point[], side: Envelope['side'] = 'both'): Envelope => ({
  side,
  shape: 'linear',
  points,
});

export const moved = (points: readonly Point[], bySeconds: number): Point[] =>
  points.map(({ time, value }) => ({ time: time + bySeconds, value }));

/** The value at a share of the way from one point to the next. */
type Between = (a: Point, b: Point, share: number, index: number) => number;

/** Kruger's constrained cubic spline: each slope is the harmonic mean of those beside it. */
function splineThrough(points: readonly Point[]): Between {
  const chords = points.slice(1).map((b, index) => {
    const a = points[index] as Point;
    return (b.value - a.value) / (b.time - a.time) || 0;
  });
  const inner = (index: number): number => {
    const [before = 0, after = 0] = [chords[index - 1], chords[index]];
    return before * after > 0 ? 2 / (1 / before + 1 / after) : 0;
  };
  const slopes = points.map((_, index) => {
    if (index === 0) return 1.5 * (chords[0] ?? 0) - inner(1) / 2;
    return index === chords.length
      ? 1.5 * (chords[index - 1] ?? 0) - inner(index - 1) / 2
      : inner(index);
  });
  return (a, b, x, index) => {
    const lean = (1 - x) * (slopes[index] ?? 0) - x * (slopes[index + 1] ?? 0);
    const bulge = x * (1 - x) * (b.time - a.time) * lean;
    return (
      a.value + (b.value - a.value) * x * x * (3 - 2 * x) + (Number.isFinite(bulge) ? bulge : 0)
    );
  };
}

const LEAST_GAIN = 1e-7;
const faderPosition = (gain: number): number =>
  ((6 * Math.log2(Math.max(0, gain) + LEAST_GAIN) + 192) / 198) ** 8;

const BY_STYLE: Readonly<Record<string, (points: readonly Point[]) => Between>> = {
  Curved: splineThrough,
  Discrete: () => (a) => a.value,
  Logarithmic: () => (a, b, x) =>
    Math.max(LEAST_GAIN, a.value) ** (1 - x) * Math.max(LEAST_GAIN, b.value) ** x,
  // Straight along the fader's travel.
  Exponential: () => (a, b, x) =>
    2 **
    ((198 * ((1 - x) * faderPosition(a.value) + x * faderPosition(b.value)) ** (1 / 8) - 192) / 6),
};

/** The points of an AutomationList, in seconds after `fromSeconds`. */
export function pointsOf(list: Element, clock: Clock, fromSeconds = 0): Point[] {
  const events = list.first('events');
  const words = events?.text.match(/\S+/g) ?? [];
  const points: Point[] = [];
  for (let index = 0; events && index < words.length; index += 2) {
    const time = clock.seconds(events, words[index], 'time', fromSeconds);
    // Ardour too keeps values in their range. Trim has the widest.
    points.push({
      time,
      value: Math.max(-1, Math.min(10, events.numberIn(words[index + 1], 'value'))),
    });
  }
  points.sort((a, b) => a.time - b.time);
  const style = list.get('interpolation-style') ?? '';
  if (!Object.hasOwn(BY_STYLE, style) || (style === 'Curved' && points.length < 3)) return points;
  const between = BY_STYLE[style]?.(points) as Between;
  const curvedAt = (_: readonly Point[], time: number): number => {
    const index = firstIndexWhere(points.length, (at) => (points[at] as Point).time > time) - 1;
    const [a, b] = [points[index], points[index + 1]];
    if (!a || !b || a.value === b.value) return valueAt(points, time);
    return between(a, b, (time - a.time) / (b.time - a.time), index);
  };
  return traced(
    (time, isArriving) =>
      isArriving ? valueBefore(points, time, curvedAt) : curvedAt(points, time),
    points.map(({ time }) => time),
    CURVE_TOLERANCE,
  );
}

/** The lists of a route's part that play, and so overrule their controls. */
export const playingLists = (owner?: Element): Element[] =>
  (owner?.all('Automation', 'AutomationList') ?? []).filter(
    (list) => /^(Play|Touch|Latch)$/.test(list.get('state') ?? '') && list.first('events')?.text,
  );
