/** A note's curves over a part of its time, so that they stay on the same sound. */
import { type Curve, fitCurve, HAIR_SECONDS, type Point, valueAt, valueBefore } from '../curve.ts';
import { type Envelope, productOf, ramp } from '../envelopes.ts';
import { formatNumber } from '../literals.ts';
import { hertzAt, pitchPoints, sourceSecondsAt } from '../pitch.ts';
import type { Note } from '../score.ts';
import { FILTER_KINDS } from '../vocabulary.ts';
import type { ArgumentText } from './arguments.ts';

/** The arguments of a playnote that can be curves over its length. */
export const NOTE_CURVES = [
  'amp',
  'ampl',
  'ampr',
  'gliss',
  'pan',
  'azimuth',
  ...FILTER_KINDS,
] as const;
export type CurveName = (typeof NOTE_CURVES)[number];

/** How far straight lines may stray from a bent gain, as a share of its level: −80 dB. */
const GAIN_TOLERANCE = 1e-4;

/** In seconds from a note's start. It may reach outside the note. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/** What gives the values between the points of a curve. */
export function interpolationOf(name: string): typeof valueAt {
  return FILTER_KINDS.some((kind) => kind === name) ? hertzAt : valueAt;
}

function pointsWithin(points: readonly Point[], { from, to }: Window, between = valueAt): Point[] {
  const onStart = points.findLast(({ time }) => Math.abs(time - from) <= HAIR_SECONDS);
  return [
    { time: from, value: onStart?.value ?? between(points, from) },
    ...points.filter(({ time }) => time > from + HAIR_SECONDS && time < to - HAIR_SECONDS),
    { time: to, value: valueBefore(points, to, between) },
  ];
}

function spellPoints(points: readonly Point[], origin: number): string {
  const pairs = points.map(({ time, value }) => [time - origin, value]);
  return `(${pairs.flat().map((number) => formatNumber(number))})`;
}

/** The curves that `isCut` accepts, rewritten in seconds. A curve that never moves is left. */
export function curvesWithin(
  { written, lengthSeconds }: Note,
  window: Window,
  isCut: (curve: Curve, name: CurveName) => boolean = () => true,
): Record<string, ArgumentText> {
  const values: Record<string, ArgumentText> = {};
  for (const name of NOTE_CURVES) {
    const curve = written[name];
    if (typeof curve !== 'object' || !isCut(curve, name)) continue;
    if (curve.points.every(({ value }) => value === curve.points[0]?.value)) continue;
    const points = pointsWithin(fitCurve(curve, lengthSeconds), window, interpolationOf(name));
    values[name] = spellPoints(points, window.from);
  }
  return values;
}

/** The seconds of its soundfile that a note passes through in a window. */
export function sourceSecondsWithin({ written, lengthSeconds }: Note, window: Window): number {
  const pitch = pitchPoints(written, lengthSeconds);
  const read = sourceSecondsAt(pitch, window.to) - sourceSecondsAt(pitch, window.from);
  return read / written.stretch;
}

/**
 * Takes out the fades of the ends that a window lacks. What it hears of them goes into `amp`, as
 * do the gains of `others`.
 */
export function fadesWithin(
  { written, lengthSeconds }: Note,
  window: Window,
  keeps: { readonly start: boolean; readonly end: boolean },
  others: readonly Envelope[] = [],
): Record<string, ArgumentText> {
  const { fadein, fadeout, amp } = written;
  const values: Record<string, ArgumentText> = {};
  const heard = [...others];
  if (fadein && !keeps.start) {
    values.fadein = null;
    if (fadein.seconds > window.from) heard.push(ramp(fadein.shape, 0, fadein.seconds, 0));
  }
  if (fadeout && !keeps.end) {
    values.fadeout = null;
    const start = lengthSeconds - fadeout.seconds;
    if (start < window.to - HAIR_SECONDS)
      heard.push(ramp(fadeout.shape, start, fadeout.seconds, 1));
  }
  if (heard.length > 0) {
    const points = amp ? fitCurve(amp, lengthSeconds) : [{ time: 0, value: 1 }];
    values.amp = spellPoints(
      productOf(
        [{ side: 'both', shape: 'linear', points }, ...heard],
        window.from,
        window.to,
        GAIN_TOLERANCE,
      ),
      window.from,
    );
  }
  return values;
}
