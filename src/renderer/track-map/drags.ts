/** The drags of the map. Each shows a preview as it goes, and edits the text once, at its end. */
import type { Point } from '../../score/curve.ts';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import { type FadeName, limitFade } from '../../score/edit/fades.ts';
import {
  type Edge,
  limitLength,
  limitMove,
  limitStretch,
  startAfter,
} from '../../score/edit/notes.ts';
import { slipDistance } from '../../score/edit/slip.ts';
import { withBeats } from '../../score/edit/spelling.ts';
import { editedLine, type LineEdit } from '../../score/edit/text-edit.ts';
import { formatClock, formatNumber } from '../../score/literals.ts';
import { repeatsOf } from '../../score/repeats.ts';
import type { Note } from '../../score/score.ts';
import type { Line } from '../../score/script.ts';
import { editScript } from '../actions/edit.ts';
import { select } from '../actions/notes.ts';
import { moveBetween, placeCopies } from '../actions/placing.ts';
import { attempt } from '../controls/attempt.ts';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useSelection } from '../store/selection.ts';
import { beatGrid, formatLength, formatMixTime } from '../store/time-units.ts';
import type { ShownCurve } from './curves.ts';
import { type Place, RULER_PX, secondsAt, trackAt, xOf } from './geometry.ts';
import { editableBars } from './hit-test.ts';
import { type Preview, useMap } from './map-store.ts';
import type { Scene } from './scene.ts';
import { noteBox } from './shown-scene.ts';
import { type Snapped, snap, snapHeld, toStep } from './snapping.ts';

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
): (to: Place) => Snapped {
  const grabbedAt = secondsAt(viewportNow(), from.x);
  const ignored = new Set(dragged);
  return (to) => {
    if (Math.abs(to.x - xOf(viewportNow(), grabbedAt)) < DEAD_ZONE_PX) return { seconds };
    return snapHeld(seconds + secondsAt(viewportNow(), to.x) - grabbedAt, ignored);
  };
}

/** A step that edits one line. */
function lineStep(line: Line, edits: (Edit & LineEdit)[], preview: Preview): DragStep {
  return {
    preview: { ...preview, lineText: editedLine(line, edits) },
    commit: () => editScript(edits),
  };
}

export function moveDrag(from: Place, held: Note, notes: readonly Note[], copies = false): Drag {
  const { score } = currentAnalysis();
  const startAt = follower(from, held.atSeconds, copies ? [] : notes);
  return (to) => {
    const { seconds, snapSeconds } = startAt(to);
    const move = limitMove(
      notes,
      score.trackCount,
      moveBetween(held.atSeconds, seconds, trackAt(viewportNow(), to.y) - held.track),
    );
    const ghosts = notes.map((note) => ({
      note,
      track: note.track + move.tracks,
      atSeconds: startAfter(note, move),
      lengthSeconds: note.lengthSeconds,
    }));
    const lineText = editedLine(
      held.line,
      EDITS.moveNotes({ ...score, notes: [held] }, [held], move),
    );
    const reading = `${copies ? 'Copy to ' : ''}${formatMixTime(held.atSeconds + move.seconds)}`;
    const commit = (): void => {
      if (move.seconds === 0 && move.tracks === 0) return;
      if (copies) placeCopies(notes, move);
      else editScript(EDITS.moveNotes(score, notes, move));
      useSelection.setState({ chosenTrack: held.track + move.tracks });
    };
    return { preview: { ghosts, lineText, snapSeconds, reading }, commit };
  };
}

export function edgeDrag(from: Place, note: Note, edge: Edge, stretches = false): Drag {
  const end = note.atSeconds + note.lengthSeconds;
  const repeats = stretches ? undefined : repeatsOf(note);
  const edgeAt = follower(from, edge === 'start' ? note.atSeconds : end, [note]);
  return (to) => {
    const { seconds, snapSeconds } = edgeAt(to);
    const wanted = edge === 'start' ? end - seconds : seconds - note.atSeconds;
    const lengthSeconds = stretches
      ? limitStretch(note, edge, wanted).lengthSeconds
      : limitLength(note, edge, wanted);
    // A note in bars that ends on the grid goes on doing so at another tempo.
    const endsOnGrid =
      edge !== 'start' &&
      !stretches &&
      beatGrid() &&
      typeof note.written.at === 'object' &&
      snapSeconds === undefined;
    const edits = endsOnGrid
      ? EDITS.trimNote(withBeats(note, 'dur'), 'dur', wanted)
      : (stretches ? EDITS.stretchNote : EDITS.trimNote)(note, edge, wanted);
    const atSeconds = edge === 'start' ? end - lengthSeconds : note.atSeconds;
    const ghosts = [{ note, track: note.track, atSeconds, lengthSeconds }];
    const from = atSeconds - note.atSeconds;
    const passes = repeats && repeats.passesAt(from + lengthSeconds) - repeats.passesAt(from);
    const count = passes ? `, ${formatNumber(passes, 2)} × the loop` : '';
    const reading = `${formatLength(lengthSeconds, atSeconds)} long${count}`;
    return lineStep(note.line, edits, { ghosts, snapSeconds, reading });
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
    const { snapSeconds } = snapHeld(corner + inward * wanted, dragged);
    const snapped = snapSeconds === undefined ? toStep(wanted) : inward * (snapSeconds - corner);
    const fade = { seconds: limitFade(note, name, snapped), shape };
    const reshaped = {
      ...note,
      written: { ...note.written, [name]: fade.seconds ? fade : undefined },
    };
    const reading = `Fade of ${formatNumber(fade.seconds, 3)} s`;
    return lineStep(note.line, EDITS.changeFade(note, name, fade), {
      reshaped,
      snapSeconds,
      reading,
    });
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
    return lineStep(note.line, EDITS.slipNote(note, laterSeconds), { reshaped, reading });
  };
}

export function pointDrag(from: Place, curve: ShownCurve, index: number): Drag {
  const { kind, axis, line, points, originSeconds } = curve;
  const old = points[index] as Point;
  const timeAt = follower(from, originSeconds + old.time);
  const step = (useApp.getState().settings.snap && kind.snapStep) || kind.step;
  return (to) => {
    const rise = (from.y - to.y) / curve.boxIn(viewportNow()).barPx;
    const value = Math.round(axis.valueAt(axis.heightOf(old.value) + rise) / step) * step;
    const { seconds, snapSeconds } = timeAt(to);
    const point = curve.limit(index, {
      time: seconds === originSeconds + old.time ? old.time : seconds - originSeconds,
      value: Math.abs(to.y - from.y) < 1 ? old.value : Number(value.toFixed(6)),
    });
    const preview = {
      curve: { line, points: points.with(index, point) },
      snapSeconds,
      reading: kind.describe(point.value),
    };
    return lineStep(line, curve.move(index, point), preview);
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
      for (const { note } of editableBars(scene, track, x0, x1)) {
        const { rowTop, rowPx } = noteBox(viewport, note);
        if (rowTop <= y1 && rowTop + rowPx > y0) notes.push(note);
      }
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
