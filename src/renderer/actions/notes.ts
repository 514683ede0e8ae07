/** What keys, menus and the entry field do to the selected notes. */

import { crossfadeNotes } from '../../score/edit/joins.ts';
import { appendLines, commentOut } from '../../score/edit/lines.ts';
import { type Move, moveNotes, scaleGain } from '../../score/edit/notes.ts';
import { LIMITS } from '../../score/limits.ts';
import { fromDecibels } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { newGesture } from '../controls/gesture.ts';
import { request } from '../link/session.ts';
import { currentAnalysis, currentScript } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
import { selectedAmong, useSelection } from '../store/selection.ts';
import { editNotes } from './cover.ts';
import { editScript } from './edit.ts';
import { features } from './features.ts';
import { boundsOf, placeCopies, placeNotes } from './placing.ts';
import { addRows } from './sounds.ts';

/** The copied notes, and where the cursor and the chosen track then were. */
let clipboard: { notes: readonly Note[]; seconds: number; track: number } | undefined;

/** After this long, a dropped sound is placed without its length. */
const READING_PATIENCE_MS = 10_000;

export function select(notes: readonly Note[]): void {
  useSelection.setState({ selected: new Set(notes.map(({ line }) => line.start)) });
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

/** The note after or before the selected one, in the order of time. */
export function selectNeighbour(step: 1 | -1): void {
  const notes = currentAnalysis().score.notes.toSorted(
    (a, b) => a.atSeconds - b.atSeconds || a.track - b.track,
  );
  const [present] = selectedNotes();
  const index = present ? notes.indexOf(present) + step : Math.min(0, step);
  const next = notes.at(index % notes.length);
  if (next) select([next]);
}

export function nudge(move: Move, gesture: string): void {
  editNotes(moveNotes(currentAnalysis().score, selectedNotes(), move), gesture);
}

export function changeGain(decibels: number, gesture: string): void {
  editScript(
    selectedNotes().flatMap((note) => scaleGain(note, fromDecibels(decibels))),
    gesture,
  );
}

export function crossfade(): void {
  editScript(crossfadeNotes(currentAnalysis().score, selectedNotes()));
}

/** The lines become comments. This is loaded even without auto-update, as in the original. */
export async function remove(): Promise<void> {
  editScript(notesInHand().map(({ line }) => commentOut(line)));
  select([]);
  const { settings, driver } = useApp.getState();
  if (!settings.autoUpdate && driver !== 'killed') await request('reloadPlaynotes', {});
}

export function copy(): void {
  const track = useSelection.getState().chosenTrack;
  clipboard = { notes: notesInHand(), seconds: restingSeconds(), track };
  const text = clipboard.notes.map(({ line }) => line.content.text).join('\n');
  navigator.clipboard.writeText(text).catch(() => undefined);
}

export function cut(): Promise<void> {
  copy();
  return remove();
}

/** Adds lines at the end of the score, and selects their notes. */
export function appendNotes(texts: readonly string[], gesture?: string): void {
  const edit = appendLines(currentScript(), texts);
  editScript([edit], gesture);
  // By their lines, since a note whose soundfile is still being read is not yet in the score.
  const added = currentScript().lines.filter(
    ({ start, content }) => start >= edit.from && content.statement?.kind === 'playnote',
  );
  useSelection.setState({ selected: new Set(added.map(({ start }) => start)) });
}

/** At the cursor, from the chosen track. With the cursor unmoved, the copies keep their time. */
export function paste(): void {
  if (!clipboard) throw new Error('First copy a note on the Track Map.');
  const { start, top, bottom } = boundsOf(clipboard.notes);
  const { chosenTrack } = useSelection.getState();
  const hasMoved = restingSeconds() !== clipboard.seconds;
  const track = hasMoved || chosenTrack !== clipboard.track ? chosenTrack : bottom + 1;
  const seconds = hasMoved ? restingSeconds() - start : 0;
  placeCopies(clipboard.notes, { seconds, tracks: track - top });
}

function untilRead(paths: readonly string[]): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    };
    const check = (): void => {
      const known = new Map(useApp.getState().sounds);
      if (paths.every((path) => known.has(path))) finish();
    };
    const timer = setTimeout(finish, READING_PATIENCE_MS);
    const unsubscribe = useApp.subscribe(check);
    check();
  });
}

/** A row and a note for each sound, on the tracks from `track` that are free for them. */
export async function placeSounds(
  paths: readonly string[],
  track: number,
  atSeconds: number,
): Promise<void> {
  const gesture = newGesture();
  const firstNumber = addRows(paths, gesture);
  await untilRead(paths);
  const { sounds } = currentAnalysis();
  const notes = paths.map((path, index) => {
    const sound = sounds.get(path);
    const isKnown = sound && !('error' in sound);
    const lengthSeconds = isKnown ? sound.frameCount / sound.rate : LIMITS.mixSeconds;
    return { snd: firstNumber + index, atSeconds, lengthSeconds };
  });
  placeNotes(notes, track, gesture);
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
