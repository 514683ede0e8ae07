import type { FadeName } from '../../score/edit/fades.ts';
import type { Note } from '../../score/score.ts';
import { useSelection } from '../store/selection.ts';
import { noteCurve, placeOfPoint, type ShownCurve, trackCurves } from './curves.ts';
import { fadeHandles, HANDLE_PX } from './fade-handles.ts';
import { barBox, lostStripPx, type Place, RULER_PX, secondsAt, trackAt, xOf } from './geometry.ts';
import { useMap } from './map-store.ts';
import type { Bar, Scene } from './scene.ts';
import { noteBox } from './shown-scene.ts';

/** What the pointer is on. A note's `name` is the row above its bar. */
export type Hit =
  | { readonly part: 'ruler' | 'lane'; readonly note?: undefined }
  | { readonly part: 'body' | 'name' | 'start' | 'end' | FadeName; readonly note: Note }
  | {
      readonly part: 'point';
      readonly note?: Note;
      readonly curve: ShownCurve;
      readonly index: number;
    };

interface Handle {
  readonly hit: Hit;
  readonly distancePx: number;
}

const EDGE_PX = 5;
const POINT_PX = 6;

/** Only notes that are in the text can be taken hold of. */
export function editableBars(scene: Scene, track: number, fromX: number, toX: number): Bar[] {
  const { viewport } = useMap.getState();
  const lane = scene.lanes[track - 1];
  const [from, to] = [secondsAt(viewport, fromX), secondsAt(viewport, toX)];
  const bars = lane ? lane.between(from, to).map(scene.barOf) : [];
  return bars.filter(({ standing }) => standing !== 'stale');
}

function pointsNear(curve: ShownCurve, { x, y }: Place, note?: Note): Handle[] {
  const { viewport } = useMap.getState();
  return curve.points.flatMap((point, index): Handle[] => {
    const place = placeOfPoint(viewport, curve, point);
    const distancePx = Math.hypot(place.x - x, place.y - y);
    return distancePx > POINT_PX
      ? []
      : [{ hit: { part: 'point', note, curve, index }, distancePx }];
  });
}

function fadesNear(note: Note, { x, y }: Place): Handle[] {
  const { viewport } = useMap.getState();
  // In a low lane, the middle of an edge must be left for trimming.
  const reachY = Math.min(HANDLE_PX, noteBox(viewport, note).barPx / 5);
  return fadeHandles(viewport, note)
    .filter(
      (handle) =>
        Math.abs(handle.x - x) <= HANDLE_PX && y >= handle.y - HANDLE_PX && y <= handle.y + reachY,
    )
    .map((handle) => ({
      hit: { part: handle.name, note },
      distancePx: Math.hypot(handle.x - x, handle.y - y),
    }));
}

export function hitTest(scene: Scene, place: Place): Hit {
  if (place.y < RULER_PX) return { part: 'ruler' };
  const { viewport, curveChoice } = useMap.getState();
  const { selected } = useSelection.getState();
  const track = trackAt(viewport, place.y);
  const bars = editableBars(scene, track, place.x - POINT_PX, place.x + POINT_PX);
  const onBar = barHit(bars, track, place);
  const handles = onBar ? fadesNear(onBar.note, place) : [];
  if (curveChoice === 'trackamp') {
    handles.push(...trackCurves(scene.draft, track).flatMap((curve) => pointsNear(curve, place)));
  } else if (selected.size === 1) {
    const note = bars.find((bar) => selected.has(bar.note.line.number))?.note;
    if (note) handles.push(...pointsNear(noteCurve(note, curveChoice), place, note));
  }
  return handles.sort((a, b) => a.distancePx - b.distancePx)[0]?.hit ?? onBar ?? { part: 'lane' };
}

function barHit(
  bars: readonly Bar[],
  track: number,
  { x, y }: Place,
): (Hit & { note: Note }) | undefined {
  const { viewport } = useMap.getState();
  const plain = barBox(viewport, track);
  const seconds = secondsAt(viewport, x);
  const distanceTo = (from: number, to: number): number =>
    Math.max(0, from - seconds, seconds - to) * viewport.pxPerSecond;
  const belowBar = y - plain.top - plain.barPx;
  const lost = bars.find(
    ({ note, heardSeconds }) =>
      note.fate !== 'whole' &&
      distanceTo(note.atSeconds + heardSeconds, note.atSeconds + note.lengthSeconds) < 1,
  );
  if (lost && belowBar >= 0 && belowBar <= lostStripPx(viewport) + 2)
    return { part: 'body', note: lost.note };

  const [nearest] = bars
    .filter(({ note }) => {
      const { rowTop, rowPx } = noteBox(viewport, note);
      return note.fate !== 'dropped' && y >= rowTop && y < rowTop + rowPx;
    })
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
  const { top, hasNameRow } = noteBox(viewport, note);
  const inside = hasNameRow && y < top - 3 ? 'name' : 'body';
  if (right - left < 4 * EDGE_PX) return { part: inside, note };
  if (x <= left + EDGE_PX) return { part: 'start', note };
  return { part: x >= right - EDGE_PX && note.fate === 'whole' ? 'end' : inside, note };
}
