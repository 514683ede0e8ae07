/** The curves that can be drawn. A new one needs a row here, and one in score/edit/curve-points.ts. */
import type { CurveName } from '../../score/edit/curve-points.ts';
import { formatNumber, toDecibels } from '../../score/literals.ts';

export type CurveChoice = CurveName | 'trackamp';

/** Between values and heights, from 0 at the bar's foot to 1 at its top. */
export interface Axis {
  readonly heightOf: (value: number) => number;
  readonly valueAt: (height: number) => number;
}

export interface CurveKind {
  readonly label: string;
  /** Is given the largest magnitude on the curve. */
  readonly axis: (largest: number) => Axis;
  /** What a dragged value is rounded to. */
  readonly step: number;
  /** The same with Snap on, if it differs. */
  readonly snapStep?: number;
  readonly describe: (value: number) => string;
}

function linear(foot: number, top: number): Axis {
  return {
    heightOf: (value) => (value - foot) / (top - foot),
    valueAt: (height) => foot + height * (top - foot),
  };
}

/** The points ride on the bar's upper edge, which an inverted gain shares. */
function upperHalf(largest: number): Axis {
  const { heightOf, valueAt } = linear(-largest, largest);
  return { heightOf: (value) => heightOf(Math.abs(value)), valueAt };
}

function describeGain(gain: number): string {
  return gain === 0 ? 'silent' : `${formatNumber(toDecibels(Math.abs(gain)), 1)} dB`;
}

function describePan(pan: number): string {
  if (pan === 0.5) return 'centre';
  return `${Math.round(Math.abs(pan - 0.5) * 200)}% ${pan > 0.5 ? 'left' : 'right'}`;
}

export const CURVE_KINDS: Readonly<Record<CurveChoice, CurveKind>> = {
  amp: {
    label: 'Amp',
    axis: (largest) => upperHalf(largest || 1),
    step: 0.01,
    describe: describeGain,
  },
  gliss: {
    label: 'Gliss',
    axis: (largest) => linear(-Math.max(12, largest), Math.max(12, largest)),
    step: 0.01,
    snapStep: 1,
    describe: (semitones) => `${formatNumber(semitones, 2)} semitones`,
  },
  pan: { label: 'Pan', axis: () => linear(0, 1), step: 0.01, describe: describePan },
  trackamp: {
    label: 'Track amp',
    axis: (largest) => linear(0, Math.max(1, largest)),
    step: 0.01,
    describe: describeGain,
  },
};
