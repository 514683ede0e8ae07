/** Edits that put sound somewhere on the map. */

import { EDITS } from '../../score/edit/carry-out.ts';
import { soundsAcross } from '../../score/edit/joins.ts';
import { spellPart } from '../../score/edit/spelling.ts';
import type { Note } from '../../score/score.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { clockSeconds } from '../store/meters.ts';
import { selectLines, useSelection } from '../store/selection.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { editScript } from './edit.ts';
import { notesInHand, selectedNotes } from './notes.ts';
import { boundsOf, moveBetween, placeCopies, placeNotes } from './placing.ts';

/** A note for each part. They are selected. */
export function placeParts(parts: readonly SoundPart[], track: number, seconds: number): void {
  const { score, sounds } = currentAnalysis();
  placeNotes(
    parts.flatMap(({ snd, skipSeconds, endSeconds, afterSeconds = 0 }) => {
      const sound = sounds.get(score.setup.sounds.get(snd)?.key ?? '');
      if (!sound || 'error' in sound) return [];
      const values = spellPart(
        sound,
        skipSeconds,
        endSeconds,
        parts.length > 1 ? score.rate : undefined,
      );
      return { snd, track, atSeconds: seconds + afterSeconds, values };
    }),
  );
}

/** What Duplicate repeats by: the play range, or else whole bars, or else the notes' own span. */
function periodOf(notes: readonly Note[]): [from: number, to: number] {
  const { start, end } = boundsOf(notes);
  const { tempo } = currentAnalysis().score;
  if (!tempo) return [start, end];
  const { from, to } = useApp.getState().transport;
  if (to !== null) return [from, to];
  // A hit may ring on into the next bar, but a loop, a length in beats or a lone note is meant whole.
  const lastBeats = notes.reduce((last, { atSeconds, lengthSeconds, written, fit }) => {
    const bars =
      tempo.beatsBetween(atSeconds, atSeconds + lengthSeconds) /
      tempo.sectionAt(atSeconds).beatsPerBar;
    const isMeant =
      fit ||
      written.loop !== undefined ||
      written.inBeats?.includes('dur') ||
      (notes.length === 1 && bars > 1);
    return Math.max(
      last,
      tempo.beatsAt(atSeconds),
      isMeant ? tempo.beatsAt(atSeconds + lengthSeconds) - 0.05 : 0,
    );
  }, 0);
  const barStart = (beats: number, later: number): number =>
    tempo.secondsOf({ bar: tempo.placeOf(beats).bar + later, beat: 1 });
  return [barStart(tempo.beatsAt(start), 0), barStart(lastBeats, 1)];
}

/** The copies stay on their own tracks, if one of them is the chosen. */
export function duplicate(): void {
  const notes = notesInHand();
  const { top } = boundsOf(notes);
  const { chosenTrack } = useSelection.getState();
  const tracks = notes.some(({ track }) => track === chosenTrack) ? 0 : chosenTrack - top;
  placeCopies(notes, moveBetween(...periodOf(notes), tracks, currentAnalysis().score.tempo));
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
