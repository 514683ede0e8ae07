/** What keys, menus and the entry field do to the selected notes. */

import { EDITS } from '../../score/edit/carry-out.ts';
import { inTempo, type Move } from '../../score/edit/notes.ts';
import { LIMITS } from '../../score/limits.ts';
import { fromDecibels } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { newGesture } from '../controls/gesture.ts';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
import { selectedAmong, selectLines, useSelection } from '../store/selection.ts';
import { editScript, untilRead } from './edit.ts';
import { features } from './features.ts';
import { boundsOf, moveBetween, placeCopies, placeNotes, shiftToFreeTracks } from './placing.ts';
import { addRows } from './sounds.ts';

/** The copied notes, and where the cursor then was. */
let clipboard: { notes: readonly Note[]; seconds: number } | undefined;

export function select(notes: readonly Note[]): void {
  selectLines(notes.map(({ line }) => line.number));
}

export function selectAll(): void {
  select(currentAnalysis().score.notes);
}

/** As they are this instant, in the order of their lines. */
export function selectedNotes(): Note[] {
  const { selected } = useSelection.getState();
  return selectedAmong(currentAnalysis().score.notes, selected);
}

/** Beside an editor, the note on the cursor's line; elsewhere, those selected on the map. */
export function notesInHand(): [Note, ...Note[]] {
  const cursorLine = features.editorCursorLine();
  const [first, ...rest] = cursorLine
    ? currentAnalysis().score.notes.filter(({ line }) => line.number === cursorLine)
    : selectedNotes();
  if (first) return [first, ...rest];
  throw new Error('First select a note on the Track Map, or put the cursor on its line.');
}

export function selectedNote(): Note {
  return notesInHand()[0];
}

const notesByTime = (): Note[] =>
  currentAnalysis().score.notes.toSorted((a, b) => a.atSeconds - b.atSeconds || a.track - b.track);

/** The note after or before the selected one, in the order of time. */
export function selectNeighbour(step: 1 | -1): void {
  const notes = notesByTime();
  const [present] = selectedNotes();
  const index = present ? notes.indexOf(present) + step : Math.min(0, step);
  const next = notes.at(index % notes.length);
  if (next) select([next]);
}

/** Adds the note after the last selected one, or before the first. */
export function extendSelection(step: 1 | -1): void {
  const notes = step > 0 ? notesByTime() : notesByTime().reverse();
  const present = new Set(selectedNotes());
  const next = notes[notes.findLastIndex((note) => present.has(note)) + 1];
  if (next) select([...present, next]);
}

export function nudge(move: Move, gesture: string): void {
  editScript(EDITS.moveNotes(currentAnalysis().score, selectedNotes(), move), gesture);
  select(selectedNotes());
}

export function changeGain(decibels: number, gesture: string): void {
  editScript(
    selectedNotes().flatMap((note) => EDITS.scaleGain(note, fromDecibels(decibels))),
    gesture,
  );
}

export function crossfade(): void {
  editScript(EDITS.crossfadeNotes(currentAnalysis().score, selectedNotes()));
}

/** The lines become comments. This is loaded even without auto-update, as in the original. */
export async function remove(): Promise<void> {
  editScript(EDITS.deleteNotes(notesInHand()));
  select([]);
  const { settings, driver } = useApp.getState();
  if (!settings.autoUpdate && driver !== 'killed') await request('reloadPlaynotes', {});
}

export function copy(): void {
  clipboard = { notes: notesInHand(), seconds: restingSeconds() };
  const text = clipboard.notes.map(({ line }) => line.content.text).join('\n');
  navigator.clipboard.writeText(text).catch(() => undefined);
}

export function cut(): Promise<void> {
  copy();
  return remove();
}

/** At the cursor, from the chosen track. With the cursor unmoved, the copies keep their time. */
export function paste(): void {
  if (!clipboard) throw new Error('First copy a note on the Track Map.');
  const { seconds } = clipboard;
  const notes = clipboard.notes.map((note) => inTempo(note, currentAnalysis().score));
  const { start, top, bottom } = boundsOf(notes);
  const { chosenTrack } = useSelection.getState();
  const hasMoved = restingSeconds() !== seconds;
  const isOtherTrack = [...notes, ...selectedNotes()].every(({ track }) => track !== chosenTrack);
  if (hasMoved || isOtherTrack) {
    placeCopies(notes, moveBetween(start, hasMoved ? restingSeconds() : start, chosenTrack - top));
  } else placeCopies(notes, { seconds: 0, tracks: shiftToFreeTracks(notes, bottom + 1 - top) });
}

/** A row and a note for each sound. The first goes on `track`, and each other on a free one below. */
export async function placeSounds(
  paths: readonly string[],
  track: number,
  atSeconds: number,
): Promise<void> {
  const gesture = newGesture();
  const firstNumber = addRows(paths, gesture);
  await untilRead(paths);
  const { sounds } = currentAnalysis();
  let shift = 0;
  const notes = paths.map((path, index) => {
    const sound = sounds.get(path);
    const isKnown = sound && !('error' in sound);
    const lengthSeconds = isKnown ? sound.frameCount / sound.rate : LIMITS.mixSeconds;
    if (index > 0) shift = shiftToFreeTracks([{ track, atSeconds, lengthSeconds }], shift + 1);
    return { snd: firstNumber + index, track: track + shift, atSeconds };
  });
  placeNotes(notes, gesture);
}

/** Starts the note, from the Play From time if asked, or stops it. */
export async function audition(startsAtPlayFrom = false): Promise<void> {
  const { subject, from } = useApp.getState().transport;
  if (subject.kind === 'note') return request('stop', {});
  const line = selectedNote().line.number;
  await request('play', {
    subject: { kind: 'note', line },
    startAt: startsAtPlayFrom ? from : undefined,
  });
}

export async function editExternally(): Promise<void> {
  const line = selectedNote().line.number;
  const { id } = await request('editNote', { line });
  const mayKeep = () =>
    ask(
      'Keep the edited note?',
      'The note was written to a temporary soundfile. Changes to that file do not affect the mix.',
      ['Save As…'],
      'Discard',
    );
  let path: string | undefined;
  while (!path && (await mayKeep())) {
    [path] = await chooseFiles('save', 'Save Edited Note', ['wav'], `line-${line}.wav`);
  }
  await request('settleEditedNote', { id, path });
}
