/** What keys do with the cursor, in place of a click or a drag. */
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import type { FadeName } from '../../score/edit/fades.ts';
import { LIMITS } from '../../score/limits.ts';
import type { Note } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { selectedNotes } from '../actions/notes.ts';
import { boundsOf, stepFrom } from '../actions/placing.ts';
import { chooseTrack } from '../actions/track-edits.ts';
import { placeCursor } from '../actions/transport.ts';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { announce } from '../store/announcements.ts';
import { restingSeconds } from '../store/cursor.ts';
import { clockSeconds } from '../store/meters.ts';
import { useNoteMenu } from '../store/note-menu.ts';
import { useSelection } from '../store/selection.ts';
import { formatMixTime } from '../store/time-units.ts';
import { laneHeight, laneTop, RULER_PX, xOf } from './geometry.ts';
import { useMap } from './map-store.ts';
import { noteBox } from './shown-scene.ts';
import { keepInSight, keepRowInSight } from './zoom.ts';

/** Where a range began. The cursor is the From time, so From cannot hold it meanwhile. */
let rangeStartSeconds = 0;

function moveCursorTo(wanted: number): Promise<void> {
  const seconds = Math.max(0, Math.min(LIMITS.mixSeconds, wanted));
  keepInSight(seconds);
  announce(`Cursor at ${formatMixTime(seconds)}`, 'place');
  return placeCursor(seconds);
}

export function stepCursor(sign: number, count: number): Promise<void> {
  let seconds = restingSeconds();
  for (let step = 0; step < count; step++)
    seconds = Math.max(0, seconds + stepFrom(seconds, sign).seconds);
  // Tenths do not add up exactly.
  return moveCursorTo(Number(seconds.toFixed(9)));
}

/** Of the selection or, with none, of the mix. */
export function moveCursorToEdge(edge: 'start' | 'end'): Promise<void> {
  const notes = selectedNotes();
  const { frameCount, rate } = currentAnalysis().score;
  const bounds = notes.length > 0 ? boundsOf(notes) : { start: 0, end: frameCount / rate };
  return moveCursorTo(bounds[edge]);
}

export function stepTrack(step: number): void {
  const { trackCount, setup } = currentAnalysis().score;
  const track = Math.max(1, Math.min(trackCount, useSelection.getState().chosenTrack + step));
  const { viewport } = useMap.getState();
  const name = setup.trackControls.get(track)?.name;
  chooseTrack(track);
  keepRowInSight(laneTop(viewport, track), laneHeight(viewport, track));
  announce(`Track ${track}${name ? `, ${name}` : ''}`, 'place');
}

function editAtCursor(editsFor: (note: Note, intoSeconds: number) => readonly Edit[]): void {
  const [notes, seconds] = [selectedNotes(), restingSeconds()];
  if (notes.length === 0) throw new Error('First select a note, with N or P.');
  const edits = notes.flatMap((note) => editsFor(note, seconds - note.atSeconds));
  if (edits.length === 0) announce('Nothing changed', 'edit');
  editScript(edits);
}

/** The edge may go outwards, as far as there is sound, but not past the other edge. */
export function trimToCursor(edge: 'start' | 'end'): void {
  editAtCursor((note, intoSeconds) => {
    const length = edge === 'start' ? note.lengthSeconds - intoSeconds : intoSeconds;
    return length > 1e-6 ? EDITS.trimNote(note, edge, length) : [];
  });
}

/** With the cursor at the fade's own edge, this removes it. */
export function fadeToCursor(name: FadeName): void {
  editAtCursor((note, intoSeconds) => {
    if (intoSeconds < -1e-6 || intoSeconds > note.lengthSeconds + 1e-6) return [];
    const seconds = name === 'fadein' ? intoSeconds : note.lengthSeconds - intoSeconds;
    return EDITS.changeFade(note, name, { seconds });
  });
}

function setRange(from: number, to: number | null): Promise<void> {
  announce(
    `Range from ${formatMixTime(from)} to ${to === null ? 'the end' : formatMixTime(to)}`,
    'place',
  );
  return request('setRange', { from, to });
}

export function beginRange(): void {
  rangeStartSeconds = clockSeconds();
  announce(`Range begins at ${formatMixTime(rangeStartSeconds)}`, 'place');
}

export function endRange(): Promise<void> {
  const ends = [rangeStartSeconds, clockSeconds()];
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  return setRange(from, to > from ? to : null);
}

/** With nothing selected, the range is the whole mix again. */
export function rangeOverSelection(): Promise<void> {
  const { start, end } = boundsOf(selectedNotes());
  return end > start ? setRange(start, end) : setRange(0, null);
}

/** It opens under the first selected note, and its "here" is the cursor. */
export function openNoteMenu(canvas: Element): void {
  const [note] = selectedNotes();
  if (!note) throw new Error('First select a note, with N or P.');
  const { viewport } = useMap.getState();
  const { left, top, width, height } = canvas.getBoundingClientRect();
  const { rowTop, rowPx } = noteBox(viewport, note);
  const clientX = left + Math.max(0, Math.min(width, xOf(viewport, note.atSeconds)));
  const clientY = top + Math.max(RULER_PX, Math.min(height, rowTop + rowPx));
  useNoteMenu.setState({ place: { clientX, clientY, seconds: restingSeconds() } });
}
