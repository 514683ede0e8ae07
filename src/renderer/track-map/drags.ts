/** The drags of the map. Each shows a preview as it goes, and edits the text once, at its end. */
import type { Point } from '../../score/curve.ts';
import { type FadeName, limitFade, setFade } from '../../score/edit/fades.ts';
import {
  type Edge,
  editedLine,
  limitLength,
  limitMove,
  moveNotes,
  stretchNote,
  trimNote,
} from '../../score/edit/notes.ts';
import { slipDistance, slipNote } from '../../score/edit/slip.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { formatClock, formatNumber } from '../../score/literals.ts';
import { repeatsOf } from '../../score/repeats.ts';
import type { Note } from '../../score/score.ts';
import type { Line } from '../../score/script.ts';
import { copyNotesBy, editNotes } from '../actions/arrange.ts';
import { editScript } from '../actions/edit.ts';
import { select } from '../actions/notes.ts';
import { attempt } from '../controls/attempt.ts';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useSelection } from '../store/selection.ts';
import type { ShownCurve } from './curves.ts';
import { barBox, type Place, RULER_PX, secondsAt, trackAt, xOf } from './geometry.ts';
import { editableBars } from './hit-test.ts';
import { type Preview, useMap } from './map-store.ts';
import type { Scene } from './scene.ts';
import { type Snapped, snap, snapSpan, toStep } from './snapping.ts';

export interface DragStep {
  readonly preview: Preview;
  /** What to do if the drag ends here. */
  readonly commit?: () => void;
}

export type Drag = (to: Place) => DragStep;

/** Less than this sideways, while changing tracks, is a shake of the hand. */
const DEAD_ZONE_PX = 4;

const viewportNow = () => useMap.getState().viewport;

/** Gives the time to which the pointer has taken something that started at `seconds`. */
function follower(
  from: Place,
  seconds: number,
  dragged: readonly Note[] = [],
  lengthSeconds = 0,
): (to: Place) => Snapped {
  const grabbedAt = secondsAt(viewportNow(), from.x);
  const ignored = new Set(dragged);
  return (to) => {
    if (Math.abs(to.x - xOf(viewportNow(), grabbedAt)) < DEAD_ZONE_PX) return { seconds };
    return snapSpan(seconds + secondsAt(viewportNow(), to.x) - grabbedAt, lengthSeconds, ignored);
  };
}

/** A step that edits one line. `apply` is `editNotes` where the note's place or length may change. */
function lineStep(line: Line, edits: TextEdit[], preview: Preview, apply = editScript): DragStep {
  return { preview: { ...preview, lineText: editedLine(line, edits) }, commit: () => apply(edits) };
}

export function moveDrag(from: Place, held: Note, notes: readonly Note[], copies = false): Drag {
  const { score } = currentAnalysis();
  const startAt = follower(from, held.atSeconds, copies ? [] : notes, held.lengthSeconds);
  return (to) => {
    const { seconds, snapSeconds } = startAt(to);
    const move = limitMove(notes, score.trackCount, {
      seconds: seconds - held.atSeconds,
      tracks: trackAt(viewportNow(), to.y) - held.track,
    });
    const ghosts = notes.map(({ track, atSeconds, lengthSeconds }) => ({
      track: track + move.tracks,
      atSeconds: atSeconds + move.seconds,
      lengthSeconds,
    }));
    const lineText = editedLine(held.line, moveNotes({ ...score, notes: [held] }, [held], move));
    const reading = `${copies ? 'Copy to ' : ''}${formatClock(held.atSeconds + move.seconds)}`;
    const commit = (): void => {
      if (move.seconds === 0 && move.tracks === 0) return;
      if (copies) copyNotesBy(notes, move);
      else editNotes(moveNotes(score, notes, move));
      useSelection.setState({ chosenTrack: held.track + move.tracks });
    };
    return { preview: { ghosts, lineText, snapSeconds, reading }, commit };
  };
}

function trimmed(note: Note, edge: Edge, wantedSeconds: number): ReturnType<typeof stretchNote> {
  const lengthSeconds = limitLength(note, edge, wantedSeconds);
  return { lengthSeconds, edits: trimNote(note, edge, lengthSeconds) };
}

export function edgeDrag(from: Place, note: Note, edge: Edge, stretches = false): Drag {
  const end = note.atSeconds + note.lengthSeconds;
  const repeats = stretches ? undefined : repeatsOf(note);
  const edgeAt = follower(from, edge === 'start' ? note.atSeconds : end, [note]);
  return (to) => {
    const { seconds, snapSeconds } = edgeAt(to);
    const wanted = edge === 'start' ? end - seconds : seconds - note.atSeconds;
    const { lengthSeconds, edits } = (stretches ? stretchNote : trimmed)(note, edge, wanted);
    const atSeconds = edge === 'start' ? end - lengthSeconds : note.atSeconds;
    const ghosts = [{ track: note.track, atSeconds, lengthSeconds }];
    const from = atSeconds - note.atSeconds;
    const passes = repeats && repeats.passesAt(from + lengthSeconds) - repeats.passesAt(from);
    const count = passes ? `, ${formatNumber(passes, 2)} × the loop` : '';
    const reading = `${formatNumber(lengthSeconds, 3)} s long${count}`;
    return lineStep(note.line, edits, { ghosts, snapSeconds, reading }, editNotes);
  };
}

export function fadeDrag(from: Place, note: Note, name: FadeName): Drag {
  const { seconds: oldSeconds = 0, shape = 'linear' } = note.written[name] ?? {};
  const corner = note.atSeconds + (name === 'fadein' ? 0 : note.lengthSeconds);
  const inward = name === 'fadein' ? 1 : -1;
  const grabbedAt = secondsAt(viewportNow(), from.x);
  const dragged = new Set([note]);
  return (to) => {
    const wanted = oldSeconds + inward * (secondsAt(viewportNow(), to.x) - grabbedAt);
    // The timescale counts from the corner, so that the length is a round one.
    const { snapSeconds } = snapSpan(corner + inward * wanted, 0, dragged);
    const snapped = snapSeconds === undefined ? toStep(wanted) : inward * (snapSeconds - corner);
    const fade = { seconds: limitFade(note, name, snapped), shape };
    const reshaped = {
      ...note,
      written: { ...note.written, [name]: fade.seconds ? fade : undefined },
    };
    const reading = `Fade of ${formatNumber(fade.seconds, 3)} s`;
    return lineStep(note.line, setFade(note, name, fade), { reshaped, snapSeconds, reading });
  };
}

export function slipDrag(from: Place, note: Note): Drag {
  const grabbedAt = secondsAt(viewportNow(), from.x);
  return (to) => {
    const laterSeconds = toStep(secondsAt(viewportNow(), to.x) - grabbedAt);
    const distance = slipDistance(note, laterSeconds);
    const reshaped = {
      ...note,
      skipSeconds: note.skipSeconds + distance,
      endSeconds: note.endSeconds + distance,
    };
    const reading =
      distance === 0 && laterSeconds !== 0
        ? 'the soundfile has no more this way; trim the note first'
        : `${formatClock(reshaped.skipSeconds)} to ${formatClock(reshaped.endSeconds)} of the soundfile`;
    return lineStep(note.line, slipNote(note, laterSeconds), { reshaped, reading });
  };
}

export function pointDrag(from: Place, curve: ShownCurve, index: number): Drag {
  const { kind, axis, line, points, originSeconds } = curve;
  const old = points[index] as Point;
  const timeAt = follower(from, originSeconds + old.time);
  const step = (useApp.getState().settings.snap && kind.snapStep) || kind.step;
  return (to) => {
    const rise = (from.y - to.y) / barBox(viewportNow(), curve.track).barPx;
    const value = Math.round(axis.valueAt(axis.heightOf(old.value) + rise) / step) * step;
    const { seconds, snapSeconds } = timeAt(to);
    const point = curve.limit(index, {
      time: seconds === originSeconds + old.time ? old.time : seconds - originSeconds,
      value: Math.abs(to.y - from.y) < 1 ? old.value : Number(value.toFixed(6)),
    });
    const preview = {
      curve: { lineStart: line.start, points: points.with(index, point) },
      snapSeconds,
      reading: kind.describe(point.value),
    };
    // A gliss changes its note's length.
    return lineStep(line, curve.move(index, point), preview, editNotes);
  };
}

export function marqueeDrag(from: Place, scene: Scene, kept: readonly Note[]): Drag {
  const began = viewportNow();
  return (to) => {
    const viewport = viewportNow();
    const x = xOf(viewport, secondsAt(began, from.x));
    const ys = [from.y + began.scrollPx - viewport.scrollPx, Math.max(RULER_PX, to.y)];
    const [x0, x1, y0, y1] = [
      Math.min(x, to.x),
      Math.max(x, to.x),
      Math.min(...ys),
      Math.max(...ys),
    ];
    const notes = [...kept];
    for (let track = trackAt(viewport, y0); track <= trackAt(viewport, y1); track++) {
      for (const { note } of editableBars(scene, track, x0, x1)) notes.push(note);
    }
    select(notes);
    return { preview: { marquee: { x0, y0, x1, y1 } } };
  };
}

export function rangeDrag(seconds: number): Drag {
  return ({ x }) => {
    const other = snap(secondsAt(viewportNow(), x));
    const range = { from: Math.min(seconds, other), to: Math.max(seconds, other) };
    if (other !== seconds) attempt(() => request('setRange', range));
    return { preview: {} };
  };
}
