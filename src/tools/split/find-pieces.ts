/** From a recording's levels to the pieces between its silences. */
import type { SourcePiece } from '../../score/slices.ts';
import { SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import { UsageError } from '../../system/errors.ts';
import { FLOOR_DECIBELS } from './levels.ts';

export interface SilenceOptions {
  /** In decibels. By default it is set a little above the recording's own noise. */
  readonly threshold?: number;
  /** The seconds that a silence must last; 1 by default. */
  readonly delay?: number;
  /** The seconds that a piece must last; by default 4, as on a CD. */
  readonly minLength?: number;
}

export interface Splitting {
  readonly threshold: number;
  readonly pieces: readonly SourcePiece[];
  readonly silences: readonly SourcePiece[];
}

/** In sectors. */
type Run = [first: number, end: number];

const THRESHOLD = { lowest: -60, highest: -30, aboveNoise: 8, belowMusic: 15 };
/** Kept around each piece, for its attack and for a decay that sinks into the noise. */
const MARGIN_SECTORS = { before: 15, after: 38 };

/** The noise is the quietest stretch inside the music; what lies outside may be quieter still. */
function chooseThreshold(levels: Float32Array, delaySectors: number): number {
  const loud = levels.toSorted()[Math.floor(0.9 * levels.length)] ?? 0;
  const isLoud = (level: number): boolean => level > loud - THRESHOLD.belowMusic;
  const inside = levels.subarray(levels.findIndex(isLoud), levels.findLastIndex(isLoud));
  let noise = Infinity;
  for (let at = 0; at + delaySectors <= inside.length; at += Math.ceil(delaySectors / 16)) {
    noise = Math.min(
      noise,
      inside.subarray(at, at + delaySectors).reduce((a, b) => Math.max(a, b)),
    );
  }
  const wanted = Math.max(THRESHOLD.lowest, noise + THRESHOLD.aboveNoise);
  return Math.round(Math.min(wanted, THRESHOLD.highest, loud - THRESHOLD.belowMusic));
}

/** Pauses shorter than the delay stay inside a run. */
function runsAbove(levels: Float32Array, threshold: number, delaySectors: number): Run[] {
  const runs: Run[] = [];
  levels.forEach((level, sector) => {
    if (level <= threshold || level <= FLOOR_DECIBELS) return;
    const last = runs.at(-1);
    if (last && sector - last[1] < delaySectors) last[1] = sector + 1;
    else runs.push([sector, sector + 1]);
  });
  return runs;
}

/** A short run joins its nearer neighbour, so that no sound is thrown away. */
function joinShortRuns(runs: Run[], minSectors: number): void {
  for (let at = 0; at < runs.length && runs.length > 1; ) {
    const [first, end] = runs[at] as Run;
    const [before, after] = [runs[at - 1], runs[at + 1]];
    if (end - first >= minSectors) at++;
    else {
      if (before && first - before[1] <= (after?.[0] ?? Infinity) - end) before[1] = end;
      else if (after) after[0] = first;
      runs.splice(at, 1);
    }
  }
}

/** Looks only within `range`, in seconds. */
export function findPieces(
  all: Float32Array,
  range: SourcePiece,
  options: SilenceOptions,
): Splitting {
  const { delay = 1, minLength = 4 } = options;
  if (!(delay > 0 && minLength >= 0 && (options.threshold ?? 0) <= 0)) {
    throw new UsageError('the delay must be more than zero, and the threshold 0 dB or less');
  }
  const origin = Math.floor(range.start * SECTORS_PER_SECOND);
  const levels = all.subarray(origin, Math.ceil(range.end * SECTORS_PER_SECOND));
  const delaySectors = Math.ceil(delay * SECTORS_PER_SECOND);
  const threshold = options.threshold ?? chooseThreshold(levels, delaySectors);
  const runs = runsAbove(levels, threshold, delaySectors);
  joinShortRuns(runs, minLength * SECTORS_PER_SECOND);

  const secondsAt = (sector: number): number =>
    Math.max(range.start, Math.min(range.end, (origin + sector) / SECTORS_PER_SECOND));
  const pieces = runs.map(([first, end], at) => {
    const [before = -Infinity, after = Infinity] = [runs[at - 1]?.[1], runs[at + 1]?.[0]];
    return {
      start: secondsAt(Math.max(first - MARGIN_SECTORS.before, Math.floor((before + first) / 2))),
      end: secondsAt(Math.min(end + MARGIN_SECTORS.after, Math.floor((end + after) / 2))),
    };
  });
  const edges = [0, ...runs.flat(), levels.length].map(secondsAt);
  const silences = edges.flatMap((start, at) => {
    const end = edges[at + 1] ?? 0;
    return at % 2 === 0 && end > start ? { start, end } : [];
  });
  return { threshold, pieces, silences };
}
