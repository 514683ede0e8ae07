import type { Note } from '../../score/score.ts';
import { useAnalysis } from '../store/analysis.ts';
import { secondsAt, xOf } from './geometry.ts';
import { changeViewport, useMap } from './map-store.ts';

const MIN_PX_PER_SECOND = 0.005;
const MAX_PX_PER_SECOND = 20_000;
const SHORTEST_FIT_SECONDS = 2;
const EMPTY_MAP_SECONDS = 30;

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

/** Keeps the time at `x` where it is. */
export function zoomBy(factor: number, x?: number): void {
  const { viewport } = useMap.getState();
  const anchorX = x ?? (viewport.startSeconds === 0 ? 0 : viewport.widthPx / 2);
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

/** Turns the page if the time is out of sight. */
export function keepInSight(seconds: number): void {
  const { viewport } = useMap.getState();
  const x = xOf(viewport, seconds);
  if (viewport.widthPx === 0) return;
  if (x < 0 || x > viewport.widthPx * 0.97) scrollTo(seconds - visibleSeconds() * 0.05);
}

export function keepNoteInSight({ atSeconds, lengthSeconds }: Note): void {
  const { viewport } = useMap.getState();
  const isOutOfSight =
    xOf(viewport, atSeconds + lengthSeconds) < 0 || xOf(viewport, atSeconds) > viewport.widthPx;
  if (isOutOfSight) keepInSight(atSeconds);
}
