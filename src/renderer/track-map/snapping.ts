/** With Snap on, note edges, marks and the cursor catch a time near them; the timescale takes the rest. */
import type { Note } from '../../score/score.ts';
import { timescaleOf } from '../../score/setup.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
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

export function snap(seconds: number): number {
  return Math.max(0, targetNear(seconds) ?? toStep(seconds));
}

export interface Snapped {
  readonly seconds: number;
  /** The target that caught it, if one did. */
  readonly snapSeconds?: number;
}

/** The start of something dragged, which may be caught by either end. */
export function snapSpan(
  seconds: number,
  lengthSeconds: number,
  dragged: ReadonlySet<Note>,
): Snapped {
  const [caught] = [0, lengthSeconds]
    .flatMap((into) => {
      const snapSeconds = targetNear(seconds + into, dragged);
      return snapSeconds === undefined ? [] : [{ seconds: snapSeconds - into, snapSeconds }];
    })
    .filter((each) => each.seconds >= 0)
    .sort((a, b) => Math.abs(a.seconds - seconds) - Math.abs(b.seconds - seconds));
  return caught ?? { seconds: Math.max(0, toStep(seconds)) };
}
