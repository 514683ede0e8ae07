/** Where things are on the canvas, in CSS pixels. */
import { firstIndexWhere } from '../../score/search.ts';

/** The part of the mix that the canvas shows. */
export interface Viewport {
  readonly startSeconds: number;
  readonly pxPerSecond: number;
  /** The height of a lane that has not grown to hold layers. */
  readonly lanePx: number;
  /** Where each lane ends, in such heights. Index 0 is track 1, and lanes past the last are plain. */
  readonly laneEnds: readonly number[];
  readonly scrollPx: number;
  readonly widthPx: number;
  readonly heightPx: number;
}

export interface Place {
  readonly x: number;
  readonly y: number;
}

export const RULER_PX = 26;
/** A lane's height until it is zoomed. */
export const LANE_PX = 68;
/** Lower lanes go without these rows. */
const NAME_ROW_MIN_LANE_PX = 40;
const TIMES_ROW_MIN_LANE_PX = 58;
/** Keeps time 0 clear of the edge, so that a note there can be trimmed. */
const MARGIN_PX = 8;

export function xOf({ startSeconds, pxPerSecond }: Viewport, seconds: number): number {
  return MARGIN_PX + (seconds - startSeconds) * pxPerSecond;
}

export function secondsAt({ startSeconds, pxPerSecond }: Viewport, x: number): number {
  return startSeconds + (x - MARGIN_PX) / pxPerSecond;
}

/** So many layers share a plain lane. Each further one makes it taller by this share. */
const ROWS_IN_PLAIN_LANE = 4;
const GROWTH_PER_ROW = 1 / 10;

export function laneEndsFor(rowCounts: readonly number[]): number[] {
  let end = 0;
  return rowCounts.map((count) => {
    end += 1 + Math.max(0, count - ROWS_IN_PLAIN_LANE) * GROWTH_PER_ROW;
    return end;
  });
}

/** The height of the first lanes together, in heights of a plain one. */
export function lanesUpTo({ laneEnds }: Viewport, track: number): number {
  if (track < 1) return track;
  return laneEnds[track - 1] ?? (laneEnds.at(-1) ?? 0) + track - laneEnds.length;
}

export function laneTop(viewport: Viewport, track: number): number {
  return (
    RULER_PX + Math.round(lanesUpTo(viewport, track - 1) * viewport.lanePx) - viewport.scrollPx
  );
}

export function laneHeight(viewport: Viewport, track: number): number {
  return laneTop(viewport, track + 1) - laneTop(viewport, track);
}

export function trackAt(viewport: Viewport, y: number): number {
  const { laneEnds, lanePx } = viewport;
  const above = firstIndexWhere(laneEnds.length, (index) => laneTop(viewport, index + 2) > y);
  const beyond = Math.floor((y - laneTop(viewport, above + 1)) / lanePx);
  return above + 1 + (above < laneEnds.length ? Math.min(0, beyond) : beyond);
}

export function lostStripPx({ lanePx }: Viewport): number {
  return lanePx >= NAME_ROW_MIN_LANE_PX ? 5 : 3;
}

/** Notes that overlap, or are chained by overlaps, share their lane's height in rows. */
export interface Slot {
  readonly row: number;
  readonly rowCount: number;
}

export const ALONE: Slot = { row: 0, rowCount: 1 };

export interface BarBox {
  readonly top: number;
  readonly barPx: number;
  readonly hasNameRow: boolean;
  readonly hasTimesRow: boolean;
  /** The whole row, with its captions. */
  readonly rowTop: number;
  readonly rowPx: number;
}

/** Within a row: the name, then the bar, then a strip for what is lost, then the times. */
export function barBox(viewport: Viewport, track: number, { row, rowCount } = ALONE): BarBox {
  const rowPx = Math.min(
    viewport.lanePx,
    (laneHeight(viewport, track) - Math.min(rowCount - 1, 2)) / rowCount,
  );
  const rowTop = laneTop(viewport, track) + row * rowPx;
  const hasNameRow = rowPx >= NAME_ROW_MIN_LANE_PX;
  const hasTimesRow = rowPx >= TIMES_ROW_MIN_LANE_PX;
  const abovePx = hasNameRow ? 16 : Math.min(2, rowPx / 6);
  const belowPx = hasTimesRow ? 18 : rowCount > 1 ? 0 : lostStripPx(viewport) + 1;
  const barPx = rowPx - abovePx - belowPx;
  return { top: rowTop + abovePx, barPx, hasNameRow, hasTimesRow, rowTop, rowPx };
}

/** A lane, less what keeps a point at its edge in reach. */
export function laneBox(viewport: Viewport, track: number): Pick<BarBox, 'top' | 'barPx'> {
  return { top: laneTop(viewport, track) + 4, barPx: laneHeight(viewport, track) - 9 };
}
