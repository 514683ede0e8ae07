/** REAPER's pan laws. Pan runs from −1, the left, to 1. */
import type { Faders } from '../../score/statements.ts';

export interface PanLaw {
  /** The gain in the centre. Above 1, it is its reciprocal's law, raised to be 1 in the centre. */
  readonly centre: number;
  /** PANLAWFLAGS: 0 sine, 1 and 3 hybrid, 2 linear. */
  readonly taper: number;
}

export const BALANCE: PanLaw = { centre: 1, taper: 3 };

export const blend = (from: number, to: number, share: number): number =>
  from + (to - from) * share;

/** `toward` is 1 for a pan that is all on this side, and −1 for one all on the other. */
function sideGain(toward: number, { centre, taper }: PanLaw): number {
  if (centre > 1) return centre * sideGain(toward, { centre: 1 / centre, taper });
  const linear = (middle: number): number =>
    toward > 0 ? blend(middle, 1, toward) : middle * (1 + toward);
  if (taper === 2 || centre <= 0.5) return linear(centre);
  // The laws of 0, −3 and −6 dB are known from measurements. Others are taken to lie between.
  const sine = Math.sin(((1 + toward) * Math.PI) / 4);
  const atUnity =
    taper === 0 ? sine * (Math.SQRT2 + 1 - 1 / Math.cos((toward * Math.PI) / 4)) : linear(1);
  const [other, otherCentre] = centre > Math.SQRT1_2 ? [atUnity, 1] : [linear(0.5), 0.5];
  return blend(sine, other, (centre - Math.SQRT1_2) / (otherCentre - Math.SQRT1_2));
}

export function gainsOfPan(pan: number, law: PanLaw): Faders {
  const within = Math.max(-1, Math.min(1, pan));
  return { left: sideGain(-within, law), right: sideGain(within, law) };
}

/** The gain and pan that give these gains under `BALANCE`. The gain has the louder side's sign. */
export function balanceOf({ left, right }: Faders): { gain: number; pan: number } {
  if (Math.abs(left) > Math.abs(right)) return { gain: left, pan: Math.abs(right / left) - 1 };
  return { gain: right, pan: right === 0 ? 0 : 1 - Math.abs(left / right) };
}

export const scaled = ({ left, right }: Faders, by: Faders | number): Faders =>
  typeof by === 'number'
    ? { left: left * by, right: right * by }
    : { left: left * by.left, right: right * by.right };
