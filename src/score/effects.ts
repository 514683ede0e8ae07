/** The filters and the send that a note has, with those of its track. */
import { type Curve, fitCurve, type Point } from './curve.ts';
import { DEFAULTS } from './limits.ts';
import type { Note } from './score.ts';
import type { Setup } from './setup.ts';
import type { Effects } from './statements.ts';
import { FILTER_KINDS, type FilterKind } from './vocabulary.ts';

export interface Filter {
  readonly kind: FilterKind | 'peak';
  /** Hertz over seconds from the note's start. Between points it moves evenly in octaves. */
  readonly points: readonly Point[];
  readonly q: number;
  /** Of a peak. */
  readonly gain: number;
}

function addFilters(
  filters: Filter[],
  effects: Effects<number | Curve>,
  lengthSeconds: number,
): void {
  const held = (value: number): Point[] => [{ time: 0, value }];
  for (const kind of FILTER_KINDS) {
    const hertz = effects[kind];
    if (hertz === undefined) continue;
    const points = typeof hertz === 'number' ? held(hertz) : fitCurve(hertz, lengthSeconds);
    filters.push({ kind, points, q: effects.q ?? DEFAULTS.q, gain: 1 });
  }
  for (const { hz, gain, q } of effects.eq ?? []) {
    filters.push({ kind: 'peak', points: held(hz), q, gain });
  }
}

export function filtersOf({ written, track, lengthSeconds }: Note, setup: Setup): Filter[] {
  const filters: Filter[] = [];
  addFilters(filters, written, lengthSeconds);
  const ofTrack = setup.trackControls.get(track);
  if (ofTrack) addFilters(filters, ofTrack, lengthSeconds);
  return filters;
}

export function sendOf({ written, track }: Note, setup: Setup): number {
  return written.reverb ?? setup.trackControls.get(track)?.reverb ?? 0;
}
