/** Where one item replaces another, as envelopes on the one that gives way. */
import { HAIR_SECONDS, type Point } from '../../score/curve.ts';
import { type Envelope, productOf } from '../../score/envelopes.ts';
import { CURVE_TOLERANCE, type ReadFade } from './fades.ts';

const [ENCLOSED_REPLACES, LATER_REPLACES] = [0, 2];
export const ALWAYS_MIX = 1;
const MOST_LAYERS = 16;

export interface Placed {
  readonly atSeconds: number;
  readonly lengthSeconds: number;
  readonly fadeIn?: ReadFade;
  readonly fadeOut?: ReadFade;
  /** ITEMMIX, or its own MIXFLAG. */
  readonly mixing: number;
  readonly lane: number;
}

const endOf = ({ atSeconds, lengthSeconds }: Placed): number => atSeconds + lengthSeconds;

/** `upper` starts no earlier than `lower`, and before that ends. */
function replaces(upper: Placed, lower: Placed): boolean {
  if (upper.lane !== lower.lane) return false;
  if (upper.mixing === ENCLOSED_REPLACES)
    return (
      endOf(upper) <= endOf(lower) + HAIR_SECONDS &&
      upper.lengthSeconds < lower.lengthSeconds - HAIR_SECONDS
    );
  const fadedInSeconds = upper.atSeconds + (upper.fadeIn?.envelope.points.at(-1)?.time ?? 0);
  const isCrossfade = lower.fadeOut && endOf(lower) <= fadedInSeconds + HAIR_SECONDS;
  return !isCrossfade;
}

/** What is left of the item below: all that the fades of the one above do not take. */
function holeOf({ fadeIn, fadeOut, lengthSeconds }: Placed): Point[] {
  const fades = [fadeIn, fadeOut].flatMap((fade) => fade?.envelope ?? []);
  return [
    { time: 0, value: 1 },
    ...productOf(fades, 0, lengthSeconds, CURVE_TOLERANCE).map(({ time, value }) => ({
      time,
      value: 1 - value,
    })),
    { time: lengthSeconds, value: 1 },
  ];
}

/** Holes that follow one another share an envelope, so that a long item under many stays cheap. */
export function masksOf(items: readonly Placed[], leftOut: Set<string>): Map<Placed, Envelope[]> {
  const masks = new Map<Placed, (Envelope & { points: Point[] })[]>();
  if (items.every(({ mixing }) => mixing === ALWAYS_MIX)) return masks;
  let sounding: Placed[] = [];
  for (const upper of items.toSorted(
    (a, b) => a.atSeconds - b.atSeconds || b.lengthSeconds - a.lengthSeconds,
  )) {
    sounding = sounding.filter((each) => endOf(each) > upper.atSeconds + HAIR_SECONDS);
    let hole: Point[] | undefined;
    for (const lower of [ENCLOSED_REPLACES, LATER_REPLACES].includes(upper.mixing)
      ? sounding
      : []) {
      if (!replaces(upper, lower)) continue;
      const layers = masks.get(lower) ?? [];
      masks.set(lower, layers);
      const start = upper.atSeconds - lower.atSeconds;
      let layer = layers.find(({ points }) => (points.at(-1) as Point).time <= start);
      if (!layer && layers.length === MOST_LAYERS) {
        leftOut.add(`the replacing of an item by more than ${MOST_LAYERS} at once`);
        continue;
      }
      if (!layer) {
        layer = { side: 'both', shape: 'linear', points: [] };
        layers.push(layer);
      }
      hole ??= holeOf(upper);
      for (const { time, value } of hole) layer.points.push({ time: start + time, value });
    }
    sounding.push(upper);
  }
  return masks;
}
