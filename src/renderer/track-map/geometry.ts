/** Where things are on the canvas, in CSS pixels. */

/** The part of the mix that the canvas shows. */
export interface Viewport {
  readonly startSeconds: number;
  readonly pxPerSecond: number;
  readonly lanePx: number;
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

export function laneTop({ scrollPx, lanePx }: Viewport, track: number): number {
  return RULER_PX + (track - 1) * lanePx - scrollPx;
}

export function trackAt({ scrollPx, lanePx }: Viewport, y: number): number {
  return Math.floor((y - RULER_PX + scrollPx) / lanePx) + 1;
}

export function lostStripPx({ lanePx }: Viewport): number {
  return lanePx >= NAME_ROW_MIN_LANE_PX ? 5 : 3;
}

interface BarBox {
  readonly top: number;
  readonly barPx: number;
  readonly hasNameRow: boolean;
  readonly hasTimesRow: boolean;
}

/** Within a lane: the name, then the bar, then a strip for what is lost, then the times. */
export function barBox(viewport: Viewport, track: number): BarBox {
  const hasNameRow = viewport.lanePx >= NAME_ROW_MIN_LANE_PX;
  const hasTimesRow = viewport.lanePx >= TIMES_ROW_MIN_LANE_PX;
  const abovePx = hasNameRow ? 16 : 2;
  const belowPx = hasTimesRow ? 18 : lostStripPx(viewport) + 1;
  const barPx = viewport.lanePx - abovePx - belowPx;
  return { top: laneTop(viewport, track) + abovePx, barPx, hasNameRow, hasTimesRow };
}

export function barMiddle(viewport: Viewport, track: number): number {
  const { top, barPx } = barBox(viewport, track);
  return top + barPx / 2;
}
