/** REAPER's fade shapes. */
import { traced } from '../../score/curve.ts';
import { type Envelope, SHAPES } from '../../score/envelopes.ts';
import type { Fade } from '../../score/statements.ts';
import type { FadeShape } from '../../score/vocabulary.ts';
import { blend } from './pan.ts';
import { type Entry, line } from './syntax.ts';

/** Of curves that come as points. A finer one would make lines too long to edit. */
export const CURVE_TOLERANCE = 2e-4;

type Shape = (x: number) => number;
const late: Shape = (x) => x ** 4;
const early: Shape = (x) => 1 - (1 - x) ** 4;
export const smooth: Shape = (x) => x * x * (3 - 2 * x);

function warped(x: number, middle: number): number {
  if (Math.abs(middle - 0.5) < 1e-6) return x;
  const g = (Math.sqrt(x * (1 - 2 * middle) + middle ** 2) - middle) / (1 - 2 * middle);
  return (2 * middle - 1) * g * g + (2 - 2 * middle) * g;
}

/** The gain of a fade-in, `x` of the way through. */
function gainAt(shape: number, curvature: number, x: number): number {
  const bent = (plain: number, below: Shape, above: Shape): number =>
    blend(plain, (curvature < 0 ? below : above)(x), Math.abs(curvature));
  switch (shape) {
    case 1:
      return bent(SHAPES.exp(x), () => Math.sqrt(1 - (1 - x) ** 8), late);
    case 2:
      return bent(x, SHAPES.exp, SHAPES.invexp);
    case 5:
      return smooth(warped(x, (curvature + 2) / 4));
    case 5.1:
    case 6: {
      const at = warped(x, (5 * curvature + 8) / 16);
      return at < 0.5 ? 8 * at ** 4 : 1 - 8 * (1 - at) ** 4;
    }
    case 1.1:
    case 7: {
      if (curvature < 0) return Math.sqrt(Math.max(0, 1 - gainAt(shape, -curvature, 1 - x) ** 2));
      const square = (1 - x) ** 2;
      return bent(1 - square * (2 - Math.PI / 4 - (1 - Math.PI / 4) * square), late, late);
    }
    default:
      return bent(x, early, late);
  }
}

const PRESET_CURVATURES: Readonly<Record<number, number>> = { 2: 1, 3: -1, 4: 1 };

export interface ReadFade {
  /** If it has a shape of ours. */
  readonly fade?: Fade;
  /** In seconds from the item's start. */
  readonly envelope: Envelope;
}

/** From a FADEIN or FADEOUT line. */
export function readFade(entry: Entry, itemSeconds: number): ReadFade | undefined {
  const seconds = Math.min(itemSeconds, entry.number(3) > 0 ? entry.number(3) : entry.number(2));
  if (seconds <= 0) return undefined;
  const isIn = entry.key === 'FADEIN';
  const [number, sign] = [entry.number(1), isIn ? 1 : -1];
  const stated = sign * entry.number(6, sign * (PRESET_CURVATURES[number] ?? 0));
  const gain: Shape = (x) => gainAt(number, Math.max(-1, Math.min(1, stated)), x);
  const shape = (['linear', 'exp', 'invexp'] as const).find((ours) =>
    [0.2, 0.5, 0.7].every((x) => Math.abs(SHAPES[ours](x) - gain(x)) < 1e-9),
  );
  const start = isIn ? 0 : itemSeconds - seconds;
  const points = traced(
    (share) => (shape ? SHAPES.linear : gain)(isIn ? share : 1 - share),
    [0, 1],
    CURVE_TOLERANCE,
  ).map(({ time, value }) => ({ time: start + time * seconds, value }));
  return {
    fade: shape && { shape, seconds },
    envelope: { side: 'both', shape: shape ?? 'linear', points },
  };
}

const EXACT_SHAPES: Partial<Record<FadeShape, number>> = { linear: 0, exp: 1, invexp: 2 };

/** The fade, if REAPER has its very shape. */
export const ifExact = (fade?: Fade): Fade | undefined =>
  fade && fade.shape in EXACT_SHAPES ? fade : undefined;

export function fadeLine(key: 'FADEIN' | 'FADEOUT', exact?: Fade): string {
  const number = EXACT_SHAPES[exact?.shape ?? 'exp'] as number;
  const curvature = (PRESET_CURVATURES[number] ?? 0) * (key === 'FADEIN' ? 1 : -1);
  return line(key, number, exact?.seconds ?? 0, 0, number, 0, curvature, 0);
}
