/** Other programs' envelopes cannot go below zero, so what ours do there is done by an inverted copy. */
import type { Point } from '../score/curve.ts';
import { type Envelope, productOf } from '../score/envelopes.ts';
import type { Faders } from '../score/statements.ts';
import { GAIN_TOLERANCE } from './timeline.ts';

function withCrossings(points: readonly Point[]): Point[] {
  return points.flatMap((point, index) => {
    const previous = points[index - 1];
    if (!previous || previous.value * point.value >= 0) return point;
    const share = previous.value / (previous.value - point.value);
    return [{ time: previous.time + (point.time - previous.time) * share, value: 0 }, point];
  });
}

/** Of an item or a track, whose constant gains are under `key`. What it gives adds up to it. */
export function splitBySign<
  Key extends string,
  Owner extends { name: string; envelopes: readonly Envelope[] } & Record<Key, Faders>,
>(owner: Owner, key: Key, lengthSeconds: number): Owner[] {
  const inverts = ({ side, points }: Envelope): boolean =>
    side === 'both' && points.some(({ value }) => value < 0);
  if (!owner.envelopes.some(inverts)) return [owner];
  const product = withCrossings(
    productOf(owner.envelopes.filter(inverts), 0, lengthSeconds, GAIN_TOLERANCE),
  );
  const others = owner.envelopes.filter((envelope) => !inverts(envelope));
  const { left, right } = owner[key];
  return [1, -1].map((sign) => {
    const points = product.map(({ time, value }) => ({ time, value: Math.max(0, sign * value) }));
    return {
      ...owner,
      name: sign < 0 ? `${owner.name}, inverted` : owner.name,
      [key]: { left: sign * left, right: sign * right },
      envelopes: [...others, { side: 'both', shape: 'linear', points }],
    };
  });
}
