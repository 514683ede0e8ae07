/** With Snap on, note edges, marks and the cursor catch a time near them; the grid takes the rest. */
import type { Note } from '../../score/score.ts';
import { timescaleOf } from '../../score/setup.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
import { beatGrid } from '../store/time-units.ts';
import { useMap } from './map-store.ts';
import { sceneNow } from './shown-scene.ts';

const REACH_PX = 6;

/** The nearest target in reach. A drag gives the notes that it moves, and is also caught by the cursor. */
function targetNear(seconds: number, dragged?: ReadonlySet<Note>): number | undefined {
  if (!useApp.getState().settings.snap) return undefined;
  const { marks } = currentAnalysis().score;
  let reach = REACH_PX / useMap.getState().viewport.pxPerSecond;
  let nearest: number | undefined;
  const consider = (target: number, note?: Note): void => {
    const distance = Math.abs(target - seconds);
    if (distance >= reach || (note && dragged?.has(note))) return;
    reach = distance;
    nearest = target;
  };
  for (const mark of marks) consider(mark.seconds);
  const notes = sceneNow().lanes.flatMap((lane) => lane.between(seconds - reach, seconds + reach));
  for (const note of notes) {
    consider(note.atSeconds, note);
    consider(note.atSeconds + note.lengthSeconds, note);
  }
  if (dragged) consider(restingSeconds());
  return nearest;
}

/** To the timescale with Snap on, and otherwise to no finer than a pixel can show. */
export function toStep(seconds: number): number {
  const step = useApp.getState().settings.snap
    ? timescaleOf(currentAnalysis().score.setup)
    : 10 ** Math.floor(-Math.log10(useMap.getState().viewport.pxPerSecond));
  return Number((Math.round(seconds / step) * step).toFixed(9));
}

export interface Snapped {
  readonly seconds: number;
  /** The target that caught it, if one did. */
  readonly snapSeconds?: number;
}

/** The edge that is held. A beat in reach comes first, as does a nearer step of a timescale that can be aimed at. */
export function snapHeld(seconds: number, dragged?: ReadonlySet<Note>): Snapped {
  const grid = beatGrid();
  const { pxPerSecond } = useMap.getState().viewport;
  const stepped =
    grid?.tempo.secondsAt(grid.tempo.nearestStep(grid.tempo.beatsAt(seconds), grid.step)) ??
    toStep(seconds);
  const isCoarse = grid || timescaleOf(currentAnalysis().score.setup) * pxPerSecond > 2 * REACH_PX;
  const target = targetNear(seconds, dragged);
  const reach = grid ? REACH_PX / pxPerSecond : Math.abs((target ?? seconds) - seconds);
  const snapSeconds = isCoarse && Math.abs(stepped - seconds) < reach ? undefined : target;
  return { seconds: Math.max(0, snapSeconds ?? stepped), snapSeconds };
}

export const snap = (seconds: number): number => snapHeld(seconds).seconds;
