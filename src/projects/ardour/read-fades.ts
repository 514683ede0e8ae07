/** A region's fades, which Ardour keeps as points, with our names for those that have one. */
import { type Point, valueAt } from '../../score/curve.ts';
import { SHAPES } from '../../score/envelopes.ts';
import type { Fade } from '../../score/statements.ts';
import type { FadeShape } from '../../score/vocabulary.ts';
import type { Clock } from './clock.ts';
import { pointsOf } from './curves.ts';
import { fadeSqueeze } from './format.ts';
import type { Element } from './xml.ts';

const DEFAULT_FRAMES = 64;
/** Ardour's splines only come near the curves that they stand for. */
const TOLERANCES = { curved: 5e-4, straight: 1e-4 };

export interface RegionFade {
  readonly frameCount: number;
  /** In seconds from the fade's first frame. */
  readonly points: readonly Point[];
  /** What an opaque region does meanwhile to those below it. */
  readonly below: () => readonly Point[];
  /** A fade-out with a `spareFrames` of 1 is silent already on the region's last frame. */
  readonly named?: { readonly fade: Fade; readonly spareFrames: number };
}

function nameOf(
  points: readonly Point[],
  frameCount: number,
  isIn: boolean,
  rate: number,
  tolerance: number,
): RegionFade['named'] {
  const lastSeconds = (frameCount - 1) / rate;
  const corner = points.at(isIn ? -2 : 1)?.time ?? 0;
  // Each is a length, and the frames to spare.
  const spans: [number, number][] = isIn
    ? [
        [lastSeconds, 0],
        [corner, 0],
      ]
    : [
        [frameCount / rate, 0],
        [lastSeconds, 1],
        [frameCount / rate - corner, 0],
      ];
  const times = [
    ...points.map(({ time }) => time),
    ...[0.25, 0.5, 0.75].map((share) => share * lastSeconds),
  ];
  let [best, leastError]: [RegionFade['named'], number] = [undefined, tolerance];
  for (const [seconds, spareFrames] of spans.filter(([length]) => length > 0)) {
    for (const shape of Object.keys(SHAPES) as FadeShape[]) {
      let error = 0;
      for (const time of times) {
        const share = (isIn ? time : (frameCount - spareFrames) / rate - time) / seconds;
        error = Math.max(
          error,
          Math.abs(SHAPES[shape](Math.min(1, share)) - valueAt(points, time)),
        );
        if (error >= leastError) break;
      }
      if (error < leastError)
        [best, leastError] = [{ fade: { seconds, shape }, spareFrames }, error];
    }
  }
  return best;
}

/** Most regions of a session have the same few fades, so each is worked out once. */
export function fadeReader(
  clock: Clock,
  version: number,
): (region: Element, end: 'In' | 'Out') => RegionFade | undefined {
  const { rate } = clock;
  const known = new Map<string, RegionFade | undefined>();
  const asPlayed = (points: readonly Point[], frameCount: number): Point[] =>
    points.map(({ time, value }) => ({ time: time * fadeSqueeze(frameCount), value }));
  const defaultPoints = (rises: boolean): Point[] =>
    Array.from({ length: DEFAULT_FRAMES + 1 }, (_, frame) => ({
      time: frame / rate,
      value: SHAPES[version < 6000 ? 'linear' : 'trig'](
        rises ? frame / DEFAULT_FRAMES : 1 - frame / DEFAULT_FRAMES,
      ),
    }));

  const read = (isIn: boolean, list?: Element, inverse?: Element): RegionFade | undefined => {
    const written = list ? pointsOf(list, clock) : defaultPoints(isIn);
    const frameCount = Math.round((written.at(-1)?.time ?? 0) * rate);
    if (frameCount < 2) return undefined;
    const points = asPlayed(written, frameCount);
    const tolerance =
      TOLERANCES[list?.get('interpolation-style') === 'Curved' ? 'curved' : 'straight'];
    let below: Point[] | undefined;
    const readBelow = (): Point[] => {
      const stated = list ? inverse && pointsOf(inverse, clock) : defaultPoints(!isIn);
      return stated?.length
        ? asPlayed(stated, frameCount)
        : points.map(({ time, value }) => ({ time, value: 1 - value }));
    };
    return {
      frameCount,
      points,
      below: () => (below ??= readBelow()),
      named: nameOf(points, frameCount, isIn, rate, tolerance),
    };
  };

  return (region, end) => {
    if (!region.is(`fade-${end.toLowerCase()}-active`, true)) return undefined;
    const lists = [`Fade${end}`, `InverseFade${end}`].map((tag) =>
      region.first(tag, 'AutomationList'),
    );
    const key = [
      end,
      ...lists.flatMap((list) => [list?.get('interpolation-style'), list?.first('events')?.text]),
    ].join('|');
    if (!known.has(key)) known.set(key, read(end === 'In', ...lists));
    return known.get(key);
  };
}
