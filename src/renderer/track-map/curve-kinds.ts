/** The curves that can be drawn. A new one needs a row here, and one in score/edit/curve-points.ts. */
import { AUDIBLE_HZ, type CurveName } from '../../score/edit/curve-points.ts';
import { formatNumber, toDecibels } from '../../score/literals.ts';
import { hertzAt } from '../../score/pitch.ts';
import { formatAngle } from '../controls/circle.tsx';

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
  /** Gives the values between points, if they do not lie on straight lines. */
  readonly between?: typeof hertzAt;
  /** It takes its lane's whole height, and its straight lines bend on the axis. */
  readonly isGain?: boolean;
}

function linear(foot: number, top: number): Axis {
  return {
    heightOf: (value) => (value - foot) / (top - foot),
    valueAt: (height) => foot + height * (top - foot),
  };
}

/** As on a fader: half way up is −18 dB, and the foot is silence. An inverted gain is drawn upright. */
function fader(largest: number): Axis {
  const top = Math.max(1, largest);
  return {
    heightOf: (gain) => Math.cbrt(Math.abs(gain) / top),
    valueAt: (height) => top * Math.max(0, height) ** 3,
  };
}

function describeGain(gain: number): string {
  return gain === 0 ? 'silent' : `${formatNumber(toDecibels(Math.abs(gain)), 1)} dB`;
}

function describePan(pan: number): string {
  if (pan === 0.5) return 'centre';
  return `${Math.round(Math.abs(pan - 0.5) * 200)}% ${pan > 0.5 ? 'left' : 'right'}`;
}

function octaves(largest: number): Axis {
  const { least, most } = AUDIBLE_HZ;
  const { heightOf, valueAt } = linear(Math.log2(least), Math.log2(Math.max(most, largest)));
  return {
    heightOf: (hertz) => Math.max(0, heightOf(Math.log2(hertz))),
    valueAt: (height) => 2 ** valueAt(height),
  };
}

function gain(label: string): CurveKind {
  return { label, axis: fader, step: 0.001, describe: describeGain, isGain: true };
}

function filter(label: string): CurveKind {
  const describe = (hertz: number): string => `${Number(hertz.toPrecision(4))} Hz`;
  return { label, axis: octaves, step: 1, describe, between: hertzAt };
}

export const CURVE_KINDS: Readonly<Record<CurveChoice, CurveKind>> = {
  amp: gain('Amp'),
  gliss: {
    label: 'Gliss',
    axis: (largest) => linear(-Math.max(12, largest), Math.max(12, largest)),
    step: 0.01,
    snapStep: 1,
    describe: (semitones) => `${formatNumber(semitones, 2)} semitones`,
  },
  pan: { label: 'Pan', axis: () => linear(0, 1), step: 0.01, describe: describePan },
  azimuth: {
    label: 'Azimuth',
    axis: (largest) => {
      const reach = 180 * Math.max(1, Math.ceil(largest / 180));
      return linear(-reach, reach);
    },
    step: 1,
    snapStep: 5,
    describe: formatAngle,
  },
  lowpass: filter('Low-pass'),
  highpass: filter('High-pass'),
  bandpass: filter('Band-pass'),
  trackamp: gain('Track amp'),
};
