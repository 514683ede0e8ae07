/** Where things are on the canvas, in CSS pixels. */
import type { Point } from '../../score/curve.ts';
import type { Note } from '../../score/score.ts';
import type { Viewport } from './map-store.ts';

export const RULER_PX = 26;
export const LANE_PX = 68;
/** Within a lane: the label, then the bar, then a strip for what is lost, then the times. */
export const BAR_TOP_PX = 16;
export const BAR_PX = 34;
export const LOST_STRIP_PX = 5;
/** Keeps time 0 clear of the edge, so that a note there can be trimmed. */
const MARGIN_PX = 8;

export function xOf({ startSeconds, pxPerSecond }: Viewport, seconds: number): number {
  return MARGIN_PX + (seconds - startSeconds) * pxPerSecond;
}

export function secondsAt({ startSeconds, pxPerSecond }: Viewport, x: number): number {
  return startSeconds + (x - MARGIN_PX) / pxPerSecond;
}

export function laneTop({ scrollPx }: Viewport, track: number): number {
  return RULER_PX + (track - 1) * LANE_PX - scrollPx;
}

export function trackAt({ scrollPx }: Viewport, y: number): number {
  return Math.floor((y - RULER_PX + scrollPx) / LANE_PX) + 1;
}

export function barMiddle(viewport: Viewport, track: number): number {
  return laneTop(viewport, track) + BAR_TOP_PX + BAR_PX / 2;
}

/** The `amp` value that fills the bar's height. */
function ampCeiling({ written }: Note): number {
  return written.amp?.points.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0) || 1;
}

/** Points ride on the bar's upper edge. */
export function placeOfAmpPoint(viewport: Viewport, note: Note, point: Point): [number, number] {
  const height = ((Math.abs(point.value) / ampCeiling(note)) * BAR_PX) / 2;
  return [xOf(viewport, note.atSeconds + point.time), barMiddle(viewport, note.track) - height];
}

export function ampPointAt(viewport: Viewport, note: Note, x: number, y: number): Point {
  const share = (barMiddle(viewport, note.track) - y) / (BAR_PX / 2);
  return { time: secondsAt(viewport, x) - note.atSeconds, value: share * ampCeiling(note) };
}
