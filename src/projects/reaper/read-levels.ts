/** What a take, a track or the master does to levels: gain, pan and their envelopes. */
import { type Point, traced, valueAt, valueBefore } from '../../score/curve.ts';
import type { Envelope } from '../../score/envelopes.ts';
import { UNITY } from '../../score/setup.ts';
import type { Faders } from '../../score/statements.ts';
import { smooth } from './fades.ts';
import { blend, gainsOfPan, type PanLaw, scaled } from './pan.ts';
import type { Entry } from './syntax.ts';

const TOLERANCE = 5e-5;
/** Far outside any mix, yet where times still have the precision that tracing needs. */
const FURTHEST_SECONDS = 1e7;
const [HOLD, BEZIER] = [1, 5];

/** Under VOLTYPE 1, a curve runs along the fader's travel, though its points are gains. */
const FADER_SCALE = 1.99054;
const gainOfTravel = (travel: number): number => FADER_SCALE * travel ** 3 * (1 + travel ** 3);
const travelOfGain = (gain: number): number =>
  Math.cbrt((Math.sqrt(1 + (4 * Math.max(0, gain)) / FADER_SCALE) - 1) / 2);

/** Tension draws the control points from the straight line toward a corner. */
function bezier(x: number, tension: number): number {
  if (tension < 0) return 1 - bezier(1 - x, -tension);
  const along = (t: number, corner: number): number => {
    const control = (share: number): number => blend(share, corner, Math.min(1, tension));
    return 3 * t * (1 - t) * blend(control(0.25), control(0.75), t) + t ** 3;
  };
  let t = 0.5;
  for (let step = 0.25; step > 1e-10; step /= 2) t += along(t, 1) < x ? step : -step;
  return along(t, 0);
}

const SEGMENTS: Readonly<Record<number, (x: number, tension: number) => number>> = {
  2: smooth,
  3: (x) => 1 - (1 - x) ** 3,
  4: (x) => x ** 3,
  [BEZIER]: bezier,
};

export const isActive = (envelope: Entry): boolean =>
  envelope.get('ACT').number(1, 1) !== 0 &&
  envelope.all('PT').length + envelope.all('POOLEDENVINST').length > 0;

/** As straight lines. `speed` is how much faster its times run than the mix's. */
function pointsOf(envelope: Entry, speed: number, leftOut: Set<string>): Point[] {
  if (!isActive(envelope)) return [];
  if (envelope.all('POOLEDENVINST').length > 0) leftOut.add('automation items');
  const followsFader = envelope.get('VOLTYPE').number(1) === 1;
  const written = envelope
    .all('PT')
    .map((point) => ({
      time: Math.max(-FURTHEST_SECONDS, Math.min(FURTHEST_SECONDS, point.number(1) / speed)),
      value: point.number(2),
      shape: point.number(3),
      point,
    }))
    .sort((a, b) => a.time - b.time);
  return written.flatMap(({ time, value, shape, point }, index) => {
    const next = written[index + 1];
    if (!next || next.value === value || next.time === time) return { time, value };
    if (shape === HOLD) return [time, next.time].map((each) => ({ time: each, value }));
    if (shape === BEZIER) leftOut.add('the exact curve between Bézier points');
    const at = (seconds: number): number => {
      const x = (seconds - time) / (next.time - time);
      const share = SEGMENTS[shape]?.(x, point.number(7)) ?? x;
      return followsFader
        ? gainOfTravel(blend(travelOfGain(value), travelOfGain(next.value), share))
        : blend(value, next.value, share);
    };
    return traced(at, [time, next.time], TOLERANCE).slice(0, -1);
  });
}

export interface Levels {
  readonly gains: Faders;
  readonly envelopes: readonly Envelope[];
}

export interface Knobs {
  readonly gain: number;
  readonly pan: number;
  readonly law: PanLaw;
  /** Of a take. */
  readonly speed?: number;
  /** What the keys of its envelopes start with. */
  readonly prefix?: string;
}

export function readLevels(
  owner: Entry,
  { gain, pan, law, speed = 1, prefix = '' }: Knobs,
  leftOut: Set<string>,
): Levels {
  const curves = (...keys: string[]): Point[][] =>
    keys
      .flatMap((key) => owner.all(prefix + key))
      .map((envelope) => pointsOf(envelope, speed, leftOut))
      .filter((points) => points.length > 0);
  const envelopes = curves('VOLENV', 'VOLENV2', 'VOLENV3', 'MUTEENV').map(
    (points): Envelope => ({
      side: 'both',
      shape: 'linear',
      points: points.map(({ time, value }) => ({ time, value: Math.max(0, value) })),
    }),
  );
  const pans = curves('PANENV', 'PANENV2');
  if (pans.length === 0) return { gains: scaled(gainsOfPan(pan, law), gain), envelopes };
  const corners = pans.flatMap((points) => points.map(({ time }) => time)).sort((a, b) => a - b);
  // In an envelope, unlike on the knob, positive is left.
  const panAt = (time: number, isArriving: boolean): number =>
    pans.reduce((sum, points) => sum - (isArriving ? valueBefore : valueAt)(points, time), pan);
  // The corners beyond the ends keep a step at either.
  const around = [(corners[0] as number) - 1, ...corners, (corners.at(-1) as number) + 1];
  for (const side of ['left', 'right'] as const) {
    const points = traced((...when) => gainsOfPan(panAt(...when), law)[side], around, TOLERANCE);
    envelopes.push({ side, shape: 'linear', points });
  }
  return { gains: scaled(UNITY, gain), envelopes };
}
