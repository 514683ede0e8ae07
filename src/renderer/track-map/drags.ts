/** The drags of the map. Each shows a preview as it goes, and edits the text once, at its end. */
import { type Curve, fitCurve } from '../../score/curve.ts';
import { limitAmpPoint, moveAmpPoint } from '../../score/edit/amp-points.ts';
import {
  type Edge,
  editedLine,
  limitLength,
  limitMove,
  moveNotes,
  stretchNote,
  trimNote,
} from '../../score/edit/notes.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import type { Note } from '../../score/score.ts';
import { timescaleOf } from '../../score/setup.ts';
import { select } from '../actions/notes.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { ampPointAt, RULER_PX, secondsAt, trackAt, xOf } from './geometry.ts';
import { editableBars } from './hit-test.ts';
import { type Preview, useMap } from './map-store.ts';
import type { Scene } from './scene.ts';

export interface Place {
  readonly x: number;
  readonly y: number;
}

export interface DragStep {
  readonly preview: Preview;
  /** The edits to make if the drag ends here. */
  readonly edits?: () => TextEdit[];
}

export type Drag = (to: Place) => DragStep;

/** Less than this sideways, while changing tracks, is a shake of the hand. */
const DEAD_ZONE_PX = 4;

const viewportNow = () => useMap.getState().viewport;

/** To the timescale with snap on, and otherwise to no finer than a pixel can show. */
export function snap(seconds: number): number {
  const step = useApp.getState().settings.snap
    ? timescaleOf(currentAnalysis().score.setup)
    : 10 ** Math.floor(-Math.log10(viewportNow().pxPerSecond));
  return Math.max(0, Number((Math.round(seconds / step) * step).toFixed(9)));
}

/** Gives the time to which the pointer has taken a point that was at `seconds`. */
function follower(from: Place, seconds: number): (to: Place) => number {
  const grabbedAt = secondsAt(viewportNow(), from.x);
  return (to) => {
    const isStill = Math.abs(to.x - xOf(viewportNow(), grabbedAt)) < DEAD_ZONE_PX;
    return isStill ? seconds : snap(seconds + secondsAt(viewportNow(), to.x) - grabbedAt);
  };
}

export function moveDrag(from: Place, held: Note, notes: readonly Note[]): Drag {
  const { score } = currentAnalysis();
  const startAt = follower(from, held.atSeconds);
  return (to) => {
    const move = limitMove(notes, score.trackCount, {
      seconds: startAt(to) - held.atSeconds,
      tracks: trackAt(viewportNow(), to.y) - held.track,
    });
    const ghosts = notes.map(({ track, atSeconds, lengthSeconds }) => ({
      track: track + move.tracks,
      atSeconds: atSeconds + move.seconds,
      lengthSeconds,
    }));
    const lineText = editedLine(held.line, moveNotes(score, [held], move));
    return { preview: { ghosts, lineText }, edits: () => moveNotes(score, notes, move) };
  };
}

function trimmed(note: Note, edge: Edge, wantedSeconds: number): ReturnType<typeof stretchNote> {
  const lengthSeconds = limitLength(note, edge, wantedSeconds);
  return { lengthSeconds, edits: trimNote(note, edge, lengthSeconds) };
}

export function edgeDrag(from: Place, note: Note, edge: Edge, stretches = false): Drag {
  const end = note.atSeconds + note.lengthSeconds;
  const edgeAt = follower(from, edge === 'start' ? note.atSeconds : end);
  return (to) => {
    const wanted = edge === 'start' ? end - edgeAt(to) : edgeAt(to) - note.atSeconds;
    const { lengthSeconds, edits } = (stretches ? stretchNote : trimmed)(note, edge, wanted);
    const atSeconds = edge === 'start' ? end - lengthSeconds : note.atSeconds;
    const ghosts = [{ track: note.track, atSeconds, lengthSeconds }];
    return { preview: { ghosts, lineText: editedLine(note.line, edits) }, edits: () => edits };
  };
}

export function pointDrag(from: Place, note: Note, index: number): Drag {
  const points = fitCurve(note.written.amp as Curve, note.lengthSeconds);
  const old = points[index] ?? { time: 0, value: 0 };
  const grabbed = ampPointAt(viewportNow(), note, from.x, from.y);
  const timeAt = follower(from, note.atSeconds + old.time);
  return (to) => {
    const rise = ampPointAt(viewportNow(), note, to.x, to.y).value - grabbed.value;
    const time = timeAt(to);
    const point = limitAmpPoint(note, index, {
      time: time === note.atSeconds + old.time ? old.time : time - note.atSeconds,
      value: Math.abs(to.y - from.y) < 1 ? old.value : Number((old.value + rise).toFixed(2)),
    });
    const edits = moveAmpPoint(note, index, point);
    const preview = {
      ampPoints: points.with(index, point),
      lineText: editedLine(note.line, edits),
    };
    return { preview, edits: () => edits };
  };
}

export function marqueeDrag(from: Place, scene: Scene, kept: readonly Note[]): Drag {
  return (to) => {
    const [x0, x1] = [Math.min(from.x, to.x), Math.max(from.x, to.x)];
    const [y0, y1] = [Math.max(RULER_PX, Math.min(from.y, to.y)), Math.max(from.y, to.y)];
    const notes = [...kept];
    for (let track = trackAt(viewportNow(), y0); track <= trackAt(viewportNow(), y1); track++) {
      for (const { note } of editableBars(scene, track, x0, x1)) notes.push(note);
    }
    select(notes);
    return { preview: { marquee: { x0, y0, x1, y1 } } };
  };
}
