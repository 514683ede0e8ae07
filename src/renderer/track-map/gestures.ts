/** What each button does on each part of the map. In both tables, the first row that fits counts. */

import { EDITS } from '../../score/edit/carry-out.ts';
import type { Note } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { addMark } from '../actions/marks.ts';
import { select, selectedNotes } from '../actions/notes.ts';
import { openSource } from '../actions/sounds.ts';
import { placeCursor, playFrom } from '../actions/transport.ts';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { useNoteMenu } from '../store/note-menu.ts';
import {
  type Drag,
  edgeDrag,
  fadeDrag,
  marqueeDrag,
  moveDrag,
  pointDrag,
  rangeDrag,
  slipDrag,
} from './drags.ts';
import { type Place, secondsAt } from './geometry.ts';
import type { Hit } from './hit-test.ts';
import { useMap } from './map-store.ts';
import type { Scene } from './scene.ts';

export const [LEFT, MIDDLE, RIGHT] = [0, 1, 2];

type Part = Hit['part'];

export interface Pointing<On extends Part = Part> {
  readonly event: MouseEvent;
  readonly from: Place;
  readonly hit: Hit & { readonly part: On };
  readonly scene: Scene;
  readonly track: number;
  /** Snapped. */
  readonly seconds: number;
}

/** A press becomes its drag if the pointer moves, and otherwise its click. */
export interface Plan {
  readonly drag?: Drag;
  readonly click?: () => unknown;
  /** Whether the drag scrolls up and down, as well as through time. */
  readonly crossesTracks?: boolean;
}

interface Trigger<On extends Part> {
  readonly on: readonly On[];
  readonly button?: number;
  /** `mod` is Control or Command. */
  readonly key?: 'shift' | 'alt' | 'mod';
  /** Shown while the gesture is the one that a press would start. */
  readonly cursor?: string;
}

interface Gesture<Result> extends Trigger<Part> {
  readonly start: (pointing: Pointing) => Result;
}

function row<On extends Part, Result>(
  trigger: Trigger<On>,
  start: (pointing: Pointing<On>) => Result,
): Gesture<Result> {
  return { ...trigger, start: start as (pointing: Pointing) => Result };
}

const INSIDE = ['body', 'name'] as const;
const EDGES = ['start', 'end'] as const;
const FADES = ['fadein', 'fadeout'] as const;
const NOTE = [...INSIDE, ...EDGES, ...FADES] as const;
type OnNote = Pointing<(typeof NOTE)[number]>;

/** The selection if the note is in it, and otherwise the note, which is then selected. */
function takeHold(note: Note): Note[] {
  const selected = selectedNotes();
  if (selected.includes(note)) return selected;
  select([note]);
  return [note];
}

/** Picking a note interrupts no mix that is being edited as it plays, and spoils no range. */
function pickNote({ hit, event, seconds }: OnNote): unknown {
  select([hit.note]);
  const { mode, to, loop } = useApp.getState().transport;
  return mode === 'stopped' && (to === null || loop) && !event.shiftKey && placeCursor(seconds);
}

function move(pointing: OnNote): Plan {
  const { from, hit } = pointing;
  return {
    drag: moveDrag(from, hit.note, takeHold(hit.note)),
    click: () => pickNote(pointing),
    crossesTracks: true,
  };
}

function copyOrToggle({ from, hit: { note } }: OnNote): Plan {
  const selected = selectedNotes();
  const isSelected = selected.includes(note);
  return {
    drag: moveDrag(from, note, isSelected ? selected : [note], true),
    click: () =>
      select(isSelected ? selected.filter((each) => each !== note) : [...selected, note]),
    crossesTracks: true,
  };
}

/** A drag that changes the one note. */
function reshape(pointing: OnNote, drag: Drag): Plan {
  select([pointing.hit.note]);
  return { drag, click: () => pointing.event.button === LEFT && pickNote(pointing) };
}

async function stopAt({ event, seconds }: Pointing): Promise<void> {
  if (event.shiftKey) return;
  const { mode, loop, to } = useApp.getState().transport;
  if (mode !== 'stopped' && !(loop && to !== null)) await request('stop', {});
  await placeCursor(seconds);
}

function boxOrClear(pointing: Pointing, kept: readonly Note[]): Plan {
  const click = (): unknown => {
    select([]);
    return stopAt(pointing);
  };
  return { drag: marqueeDrag(pointing.from, pointing.scene, kept), click, crossesTracks: true };
}

function noteMenu({ hit, event: { clientX, clientY }, seconds }: Pointing): Plan {
  if (!hit.note) return {};
  takeHold(hit.note);
  return { click: () => useNoteMenu.setState({ place: { clientX, clientY, seconds } }) };
}

function fadeMenu(pointing: Pointing<(typeof FADES)[number]>): Plan {
  const {
    hit: { note, part },
    from,
  } = pointing;
  if (!note.written[part]) return noteMenu(pointing);
  select([note]);
  return { click: () => useMap.setState({ fadeMenu: { note, name: part, ...from } }) };
}

const PRESSES: readonly Gesture<Plan>[] = [
  row({ button: RIGHT, key: 'shift', on: NOTE }, (at) =>
    reshape(at, edgeDrag(at.from, at.hit.note, 'dur')),
  ),
  row({ button: RIGHT, key: 'shift', on: ['point'] }, ({ from, hit: { note } }) => ({
    drag: note && edgeDrag(from, note, 'dur'),
  })),
  row({ button: RIGHT, key: 'shift', on: ['lane', 'ruler'] }, () => ({})),
  row({ button: RIGHT, on: FADES }, fadeMenu),
  row({ button: RIGHT, on: [...NOTE, 'point'] }, noteMenu),
  row({ button: RIGHT, on: ['lane', 'ruler'] }, ({ seconds }) => ({
    click: () => playFrom(seconds),
  })),

  row({ key: 'mod', on: NOTE, cursor: 'copy' }, copyOrToggle),
  row({ key: 'shift', on: NOTE, cursor: 'grab' }, move),
  row({ key: 'alt', on: INSIDE, cursor: 'col-resize' }, (at) =>
    reshape(at, slipDrag(at.from, at.hit.note)),
  ),
  row({ on: INSIDE, cursor: 'grab' }, move),
  row({ on: EDGES, cursor: 'ew-resize' }, (at) =>
    reshape(at, edgeDrag(at.from, at.hit.note, at.hit.part, at.event.altKey)),
  ),
  row({ on: FADES, cursor: 'pointer' }, (at) =>
    reshape(at, fadeDrag(at.from, at.hit.note, at.hit.part)),
  ),
  row({ on: ['point'], cursor: 'crosshair' }, ({ from, hit }) => ({
    drag: pointDrag(from, hit.curve, hit.index),
  })),
  row({ key: 'mod', on: ['lane'] }, (at) => boxOrClear(at, selectedNotes())),
  row({ on: ['lane'] }, (at) => boxOrClear(at, [])),
  row({ on: ['ruler'] }, (at) => ({ drag: rangeDrag(at.seconds), click: () => stopAt(at) })),
];

function addPoint({ hit: { note }, from, scene, track, seconds }: Pointing): void {
  const { curveChoice, viewport } = useMap.getState();
  if (curveChoice === 'trackamp')
    editScript(EDITS.addTrackampPoint(scene.draft.script, scene.draft.score, track, seconds));
  else if (note)
    editScript(
      EDITS.addCurvePoint(note, secondsAt(viewport, from.x) - note.atSeconds, curveChoice),
    );
}

const DOUBLE_CLICKS: readonly Gesture<unknown>[] = [
  row({ key: 'alt', on: NOTE }, ({ hit }) => openSource(hit.note.written.snd)),
  row({ on: ['name'] }, ({ hit }) => openSource(hit.note.written.snd)),
  row({ on: ['point'] }, ({ hit }) => editScript(hit.curve.remove(hit.index))),
  row({ on: ['body', 'lane'] }, addPoint),
  row({ on: ['ruler'] }, ({ seconds }) => addMark(seconds)),
];

function finder<Result>(table: readonly Gesture<Result>[]) {
  return (
    event: MouseEvent,
    { part }: Hit,
    pressed = event.button,
  ): Gesture<Result> | undefined => {
    const held = { shift: event.shiftKey, alt: event.altKey, mod: event.ctrlKey || event.metaKey };
    return table.find(
      ({ on, button = LEFT, key }) =>
        button === pressed && on.includes(part) && (!key || held[key]),
    );
  };
}

export const pressFor = finder(PRESSES);
export const doubleClickFor = finder(DOUBLE_CLICKS);
