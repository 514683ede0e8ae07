/** Edits that put sound somewhere on the map. None silences sound that it does not cover. */
import { ChangeSet } from '@codemirror/state';
import { limitMove, type Move } from '../../score/edit/notes.ts';
import { soundsAcross, splitNotes } from '../../score/edit/rewrite-notes.ts';
import { formatNumber } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { sync } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { clockSeconds } from '../store/meters.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { editNotes } from './cover.ts';
import { editScript } from './edit.ts';
import { notesInHand, select, selectedNotes } from './notes.ts';
import { boundsOf, copiesOf, placeCopies, placeNotes, selectLastNotes } from './placing.ts';

export { editNotes };

/** A note for each part, on the first track from `track` that is free for it. They are selected. */
export function placeParts(parts: readonly SoundPart[], track: number, seconds: number): void {
  const rounded = (time: number): number => Number(formatNumber(time));
  const notes = parts.map(({ snd, skipSeconds, endSeconds, afterSeconds = 0 }) => ({
    snd,
    atSeconds: rounded(seconds + afterSeconds),
    lengthSeconds: rounded(endSeconds) - rounded(skipSeconds),
    rest: `, skip=${formatNumber(skipSeconds)}, end=${formatNumber(endSeconds)}`,
  }));
  placeNotes(notes, track);
}

/** Leaves the notes, and adds and selects copies where `move` would take them. */
export function copyNotesBy(notes: readonly Note[], wanted: Move): void {
  const move = limitMove(notes, currentAnalysis().score.trackCount, wanted);
  if (notes.length === 0 || (move.seconds === 0 && move.tracks === 0)) return;
  editNotes(copiesOf(notes, move));
  selectLastNotes(notes.length);
}

/** The copies start where the last of the notes ends. */
export function duplicate(): void {
  const notes = notesInHand();
  const { start, end } = boundsOf(notes);
  placeCopies(notes, { seconds: end - start, tracks: 0 });
}

/** Of selected notes, the later halves are then selected, ready for the next cut. */
export function splitAtCursor(seconds = clockSeconds()): void {
  const { script, score } = currentAnalysis();
  const selected = selectedNotes();
  const frame = Math.round(seconds * score.rate);
  const notes = (selected.length > 0 ? selected : score.notes).filter((note) =>
    soundsAcross(note, frame),
  );
  if (notes.length === 0) {
    throw new Error(`No ${selected.length > 0 ? 'selected ' : ''}note sounds at the cursor.`);
  }
  const edits = splitNotes(script, score, notes, seconds);
  const changes = ChangeSet.of(edits, sync.text.length);
  editScript(edits);
  if (selected.length === 0) return;
  // A note's later pieces are the lines that have come between its own and the next.
  const laterLines = new Set<number>();
  for (const { line } of notes) {
    const first = sync.text.lineAt(changes.mapPos(line.start)).number + 1;
    const next = script.lines[line.number];
    const past = next
      ? sync.text.lineAt(changes.mapPos(next.start, 1)).number
      : sync.text.lines + 1;
    for (let number = first; number < past; number++) laterLines.add(number);
  }
  select(currentAnalysis().score.notes.filter(({ line }) => laterLines.has(line.number)));
}
