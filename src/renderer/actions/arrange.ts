/** Edits that put sound somewhere on the map. */

import { EDITS } from '../../score/edit/carry-out.ts';
import { soundsAcross } from '../../score/edit/joins.ts';
import { formatNumber } from '../../score/literals.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { clockSeconds } from '../store/meters.ts';
import { selectLines, useSelection } from '../store/selection.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { editScript } from './edit.ts';
import { notesInHand, selectedNotes } from './notes.ts';
import { boundsOf, placeCopies, placeNotes } from './placing.ts';

/** A note for each part. They are selected. */
export function placeParts(parts: readonly SoundPart[], track: number, seconds: number): void {
  placeNotes(
    parts.map(({ snd, skipSeconds, endSeconds, afterSeconds = 0 }) => ({
      snd,
      track,
      atSeconds: seconds + afterSeconds,
      rest: `, skip=${formatNumber(skipSeconds)}, end=${formatNumber(endSeconds)}`,
    })),
  );
}

/** The copies start where the last of the notes ends: on their own tracks, if one is the chosen. */
export function duplicate(): void {
  const notes = notesInHand();
  const { start, end, top } = boundsOf(notes);
  const { chosenTrack } = useSelection.getState();
  const tracks = notes.some(({ track }) => track === chosenTrack) ? 0 : chosenTrack - top;
  placeCopies(notes, { seconds: end - start, tracks });
}

/** Of selected notes, the later halves are then selected, ready for the next cut. */
export function splitAtCursor(seconds = clockSeconds()): void {
  const { script, score } = currentAnalysis();
  const selected = selectedNotes();
  const notes = selected.length > 0 ? selected : score.notes;
  if (!notes.some((note) => soundsAcross(note, Math.round(seconds * score.rate)))) {
    throw new Error(`No ${selected.length > 0 ? 'selected ' : ''}note sounds at the cursor.`);
  }
  const laterLines = editScript(EDITS.splitNotes(script, score, notes, seconds));
  if (selected.length > 0) selectLines(laterLines);
}
