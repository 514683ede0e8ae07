import type { Note } from '../../score/score.ts';
import { useAnalysis } from '../store/analysis.ts';
import { restingSeconds } from '../store/cursor.ts';
import { useSelection } from '../store/selection.ts';
import { LANE_PX, lanesUpTo, laneTop, type Place, RULER_PX, secondsAt, xOf } from './geometry.ts';
import { changeViewport, useMap } from './map-store.ts';
import { noteBox } from './shown-scene.ts';

const MIN_PX_PER_SECOND = 0.005;
const MAX_PX_PER_SECOND = 20_000;
const SHORTEST_FIT_SECONDS = 2;
const EMPTY_MAP_SECONDS = 30;
const MIN_LANE_PX = 16;
const MAX_LANE_PX = 320;
export const LANE_ZOOM_STEP = 1.25;
/** A drag scrolls from this near an edge, and the faster the further it goes. */
const EDGE_ZONE_PX = 20;
const EDGE_DEPTH_MAX_PX = 120;
const EDGE_PX_PER_MS_PER_PX = 0.02;

function mixSeconds(): number {
  const { draft, sounding } = useAnalysis.getState();
  const lengths = [draft, sounding ?? draft].map(({ score }) => score.frameCount / score.rate);
  return Math.max(...lengths);
}

export function visibleSeconds(): number {
  const { widthPx, pxPerSecond } = useMap.getState().viewport;
  return widthPx / pxPerSecond;
}

/** Leaves most of a screen past the end, to put new notes in. */
export function latestStartSeconds(): number {
  return Math.max(0, mixSeconds() - visibleSeconds() * 0.25);
}

export function scrollTo(startSeconds: number): void {
  useMap.setState({ isFitted: false });
  changeViewport({ startSeconds: Math.max(0, Math.min(latestStartSeconds(), startSeconds)) });
}

/** Keeps the time at `x` where it is; by default, the cursor if that is in sight. */
export function zoomBy(factor: number, x?: number): void {
  const { viewport } = useMap.getState();
  const cursorX = xOf(viewport, restingSeconds());
  const middleX = viewport.startSeconds === 0 ? 0 : viewport.widthPx / 2;
  const anchorX = x ?? (cursorX >= 0 && cursorX <= viewport.widthPx ? cursorX : middleX);
  const wanted = viewport.pxPerSecond * factor;
  const pxPerSecond = Math.max(MIN_PX_PER_SECOND, Math.min(MAX_PX_PER_SECOND, wanted));
  const drift = secondsAt(viewport, anchorX) - secondsAt({ ...viewport, pxPerSecond }, anchorX);
  changeViewport({ pxPerSecond });
  scrollTo(viewport.startSeconds + drift);
}

export function zoomToFit(): void {
  const seconds = Math.max(SHORTEST_FIT_SECONDS, mixSeconds() || EMPTY_MAP_SECONDS) * 1.08;
  useMap.setState({ isFitted: true });
  changeViewport({
    startSeconds: 0,
    pxPerSecond: useMap.getState().viewport.widthPx / seconds || 50,
  });
}

/** In heights of a plain lane. */
function laneCount(): number {
  const { draft, sounding } = useAnalysis.getState();
  const trackCount = Math.max(draft.score.trackCount, sounding?.score.trackCount ?? 0);
  return lanesUpTo(useMap.getState().viewport, trackCount);
}

export function scrollLanesTo(scrollPx: number, lanePx = useMap.getState().viewport.lanePx): void {
  const lowest = RULER_PX + laneCount() * lanePx - useMap.getState().viewport.heightPx;
  changeViewport({ lanePx, scrollPx: Math.round(Math.max(0, Math.min(lowest, scrollPx))) });
}

/** The foot of the chosen track, if that is in sight. */
function chosenTrackY(): number {
  const { viewport } = useMap.getState();
  const { chosenTrack } = useSelection.getState();
  const y = laneTop(viewport, chosenTrack + 1);
  return chosenTrack > 1 && y > RULER_PX && y <= viewport.heightPx ? y : RULER_PX;
}

/** Keeps the track at `y` where it is. */
export function zoomLanesBy(factor: number, y = chosenTrackY()): void {
  const { lanePx: oldPx, scrollPx } = useMap.getState().viewport;
  // A touchpad's small steps must not be rounded away.
  const wanted = (factor > 1 ? Math.ceil : Math.floor)(oldPx * factor);
  const lanePx = Math.max(MIN_LANE_PX, Math.min(MAX_LANE_PX, wanted));
  const intoPx = Math.max(0, y - RULER_PX);
  useMap.setState({ areLanesFitted: false });
  scrollLanesTo(((scrollPx + intoPx) * lanePx) / oldPx - intoPx, lanePx);
}

export function fitLanes(): void {
  const wanted = Math.floor((useMap.getState().viewport.heightPx - RULER_PX) / laneCount());
  const lanePx = Math.max(MIN_LANE_PX, Math.min(2 * LANE_PX, wanted));
  scrollLanesTo(useMap.getState().viewport.scrollPx, lanePx);
}

/** The whole mix, and every track. */
export function zoomToFitAll(): void {
  useMap.setState({ areLanesFitted: true });
  zoomToFit();
  fitLanes();
}

/** Scrolls for a drag that has been at `place` for a while, even past the mix's end. Gives whether it did. */
export function scrollAtEdges({ x, y }: Place, elapsedMs: number, crossesTracks = false): boolean {
  const { startSeconds, pxPerSecond, scrollPx, widthPx, heightPx } = useMap.getState().viewport;
  const travelPx = (at: number, low: number, high: number): number => {
    const depth = Math.min(0, at - low - EDGE_ZONE_PX) + Math.max(0, at - high + EDGE_ZONE_PX);
    const speed =
      Math.max(-EDGE_DEPTH_MAX_PX, Math.min(EDGE_DEPTH_MAX_PX, depth)) * EDGE_PX_PER_MS_PER_PX;
    return speed * Math.min(100, elapsedMs);
  };
  const start = Math.max(0, startSeconds + travelPx(x, 0, widthPx) / pxPerSecond);
  const downPx = crossesTracks ? travelPx(y, RULER_PX - EDGE_ZONE_PX / 2, heightPx) : 0;
  if (start !== startSeconds) {
    useMap.setState({ isFitted: false });
    changeViewport({ startSeconds: start });
  }
  if (downPx) scrollLanesTo(scrollPx + downPx);
  return start !== startSeconds || useMap.getState().viewport.scrollPx !== scrollPx;
}

/** Turns the page if the time is out of sight. */
export function keepInSight(seconds: number): void {
  const { viewport } = useMap.getState();
  const x = xOf(viewport, seconds);
  if (viewport.widthPx === 0) return;
  if (x < 0 || x > viewport.widthPx * 0.97) scrollTo(seconds - visibleSeconds() * 0.05);
}

export function keepRowInSight(rowTop: number, rowPx: number): void {
  const { viewport } = useMap.getState();
  const downPx = Math.min(rowTop - RULER_PX, Math.max(rowTop + rowPx - viewport.heightPx, 0));
  if (viewport.heightPx > 0) scrollLanesTo(viewport.scrollPx + downPx);
}

export function keepNoteInSight(note: Note): void {
  const { atSeconds, lengthSeconds } = note;
  const { viewport } = useMap.getState();
  const { rowTop, rowPx } = noteBox(viewport, note);
  keepRowInSight(rowTop, rowPx);
  const isOutOfSight =
    xOf(viewport, atSeconds + lengthSeconds) < 0 || xOf(viewport, atSeconds) > viewport.widthPx;
  if (isOutOfSight) keepInSight(atSeconds);
}
