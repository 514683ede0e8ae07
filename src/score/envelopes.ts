/** The gain curves of a note, in seconds from its start. They all multiply. */
import {
  type Curve,
  fitCurve,
  HAIR_SECONDS,
  type Point,
  traced,
  valueAt,
  valueBefore,
} from './curve.ts';
import type { Note } from './score.ts';
import { firstIndexWhere } from './search.ts';
import type { Faders } from './statements.ts';
import type { FadeShape } from './vocabulary.ts';

export interface Envelope {
  readonly side: 'both' | 'left' | 'right';
  /** Applied to the value of the straight lines. */
  readonly shape: FadeShape;
  readonly points: readonly Point[];
}

export const CUT_FADE_SECONDS = 0.002;

export function panGains(pan: number): Faders {
  return { left: Math.min(1, 2 * pan), right: Math.min(1, 2 * (1 - pan)) };
}

/** The pan law bends at the centre, so a point is added wherever the curve crosses it. */
function panEnvelopes(pan: Curve, lengthSeconds: number): Envelope[] {
  const points = fitCurve(pan, lengthSeconds).flatMap((point, index, all) => {
    const previous = all[index - 1];
    if (!previous || (previous.value - 0.5) * (point.value - 0.5) >= 0) return [point];
    const share = (0.5 - previous.value) / (point.value - previous.value);
    return [{ time: previous.time + (point.time - previous.time) * share, value: 0.5 }, point];
  });
  return (['left', 'right'] as const).map((side) => ({
    side,
    shape: 'linear',
    points: points.map(({ time, value }) => ({ time, value: panGains(value)[side] })),
  }));
}

export function ramp(
  shape: FadeShape,
  startTime: number,
  seconds: number,
  startValue: 0 | 1,
): Envelope {
  const points = [
    { time: startTime, value: startValue },
    { time: startTime + seconds, value: 1 - startValue },
  ];
  return { side: 'both', shape, points };
}

/** Everything but the constant gains: `gain`, a fixed `pan`, and the levels. */
export function envelopesOf(note: Note, rate: number): Envelope[] {
  const { amp, ampl, ampr, pan, fadein, fadeout } = note.written;
  const { lengthSeconds } = note;
  const envelopes: Envelope[] = [];
  const addCurve = (side: Envelope['side'], curve?: Curve): void => {
    if (curve) envelopes.push({ side, shape: 'linear', points: fitCurve(curve, lengthSeconds) });
  };
  addCurve('both', amp);
  addCurve('left', ampl);
  addCurve('right', ampr);
  if (typeof pan !== 'number') envelopes.push(...panEnvelopes(pan, lengthSeconds));
  if (fadein) envelopes.push(ramp(fadein.shape, 0, fadein.seconds, 0));
  if (fadeout) {
    envelopes.push(ramp(fadeout.shape, lengthSeconds - fadeout.seconds, fadeout.seconds, 1));
  }
  if (note.fate === 'cut') {
    envelopes.push(ramp('linear', note.frameCount / rate - CUT_FADE_SECONDS, CUT_FADE_SECONDS, 1));
  }
  return envelopes;
}

/** True only if `envelopesOf` gives the same for both. Lines that are read alike share their curves. */
export function hasSameEnvelopes(one: Note, other: Note): boolean {
  const { written: a } = one;
  const { written: b } = other;
  return (
    one.lengthSeconds === other.lengthSeconds &&
    one.fate !== 'cut' &&
    other.fate !== 'cut' &&
    a.amp === b.amp &&
    a.ampl === b.ampl &&
    a.ampr === b.ampr &&
    a.fadein === b.fadein &&
    a.fadeout === b.fadeout &&
    (a.pan === b.pan || (typeof a.pan === 'number' && typeof b.pan === 'number'))
  );
}

export const SHAPES: Record<FadeShape, (x: number) => number> = {
  linear: (x) => x,
  trig: (x) => Math.sin((Math.PI * x) / 2),
  invtrig: (x) => 1 - Math.cos((Math.PI * x) / 2),
  exp: (x) => 1 - (1 - x) ** 2,
  invexp: (x) => x * x,
};

/** The gain of the louder side, for drawing. What is heard is computed by the native mixer. */
export function envelopeGainAt(envelopes: readonly Envelope[], seconds: number): number {
  let left = 1;
  let right = 1;
  for (const { side, shape, points } of envelopes) {
    const gain = SHAPES[shape](valueAt(points, seconds));
    if (side !== 'right') left *= gain;
    if (side !== 'left') right *= gain;
  }
  return Math.max(Math.abs(left), Math.abs(right));
}

/** The product of some envelopes between two times, whatever their sides, as one line of points. */
export function productOf(
  envelopes: readonly Envelope[],
  from: number,
  to: number,
  tolerance: number,
): Point[] {
  const corners = envelopes.flatMap(({ points }) => {
    const indexAfter = (time: number): number =>
      firstIndexWhere(points.length, (index) => (points[index] as Point).time > time);
    return points
      .slice(indexAfter(from + HAIR_SECONDS), indexAfter(to - HAIR_SECONDS))
      .map(({ time }) => time);
  });
  const gainAt = (time: number, isArriving: boolean): number =>
    envelopes.reduce(
      (gain, { shape, points }) =>
        gain * SHAPES[shape]((isArriving ? valueBefore : valueAt)(points, time)),
      1,
    );
  return traced(gainAt, [from, ...corners.sort((a, b) => a - b), to], tolerance);
}
