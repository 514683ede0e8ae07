import { fitCurve } from '../../score/curve.ts';
import type { Note } from '../../score/score.ts';
import { useSelection } from '../store/selection.ts';
import {
  BAR_PX,
  BAR_TOP_PX,
  LOST_STRIP_PX,
  laneTop,
  placeOfAmpPoint,
  RULER_PX,
  secondsAt,
  trackAt,
  xOf,
} from './geometry.ts';
import { useMap } from './map-store.ts';
import { type Bar, barsBetween, type Scene } from './scene.ts';

export type Hit =
  | { readonly part: 'body' | 'start' | 'end'; readonly note: Note }
  | { readonly part: 'point'; readonly note: Note; readonly index: number };

const EDGE_PX = 5;
const POINT_PX = 6;

/** Only notes that are in the text can be taken hold of. */
export function editableBars(scene: Scene, track: number, fromX: number, toX: number): Bar[] {
  const { viewport } = useMap.getState();
  const lane = scene.lanes[track - 1];
  const bars = lane ? barsBetween(lane, secondsAt(viewport, fromX), secondsAt(viewport, toX)) : [];
  return bars.filter(({ standing }) => standing !== 'stale');
}

function pointNear(note: Note, x: number, y: number): Hit | undefined {
  const { viewport } = useMap.getState();
  const points = note.written.amp ? fitCurve(note.written.amp, note.lengthSeconds) : [];
  const distances = points.map((point) => {
    const [pointX, pointY] = placeOfAmpPoint(viewport, note, point);
    return Math.hypot(pointX - x, pointY - y);
  });
  const nearest = distances.reduce((least, each) => Math.min(least, each), POINT_PX);
  const index = distances.indexOf(nearest);
  return index < 0 ? undefined : { part: 'point', note, index };
}

export function hitTest(scene: Scene, x: number, y: number): Hit | undefined {
  if (y < RULER_PX) return undefined;
  const { viewport } = useMap.getState();
  const { selected } = useSelection.getState();
  const track = trackAt(viewport, y);
  const bars = editableBars(scene, track, x - POINT_PX, x + POINT_PX);
  const only = selected.size === 1 && bars.find(({ note }) => selected.has(note.line.start));
  const point = only && pointNear(only.note, x, y);
  if (point) return point;

  const seconds = secondsAt(viewport, x);
  const distanceTo = (from: number, to: number): number =>
    Math.max(0, from - seconds, seconds - to) * viewport.pxPerSecond;
  const belowBar = y - laneTop(viewport, track) - BAR_TOP_PX - BAR_PX;
  const lost = bars.find(
    ({ note, heardSeconds }) =>
      note.fate !== 'whole' &&
      distanceTo(note.atSeconds + heardSeconds, note.atSeconds + note.lengthSeconds) < 1,
  );
  if (lost && belowBar >= 0 && belowBar <= LOST_STRIP_PX + 2)
    return { part: 'body', note: lost.note };

  const [nearest] = bars
    .filter(({ note }) => note.fate !== 'dropped')
    .map((bar) => ({
      bar,
      px: distanceTo(bar.note.atSeconds, bar.note.atSeconds + bar.heardSeconds),
    }))
    .sort((a, b) => a.px - b.px);
  if (!nearest || nearest.px > EDGE_PX) return undefined;
  const { note, heardSeconds } = nearest.bar;
  const [left, right] = [
    xOf(viewport, note.atSeconds),
    xOf(viewport, note.atSeconds + heardSeconds),
  ];
  if (right - left < 4 * EDGE_PX) return { part: 'body', note };
  if (x <= left + EDGE_PX) return { part: 'start', note };
  return { part: x >= right - EDGE_PX && note.fate === 'whole' ? 'end' : 'body', note };
}
