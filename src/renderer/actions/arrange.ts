/** Edits that put sound somewhere on the map. None silences sound that it does not cover. */

import type { Move } from '../../score/edit/notes.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { formatNumber } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { editScript } from './edit.ts';
import { appendNotes } from './notes.ts';

const unbuilt = (): never => {
  throw new Error('This edit can only be made in the text so far.');
};

/** Changes some notes, and trims or splits those that they then cover, as one undo step. */
export function editNotes(edits: readonly TextEdit[], gesture?: string): void {
  editScript(edits, gesture);
}

/** A note for each part, on the first track from `track` that is free for it. They are selected. */
export function placeParts(parts: readonly SoundPart[], track: number, seconds: number): void {
  appendNotes(
    parts.map(
      ({ snd, skipSeconds, endSeconds, afterSeconds = 0 }) =>
        `playnote(snd=${snd}, track=${track}, at=${formatNumber(seconds + afterSeconds)}, skip=${formatNumber(skipSeconds)}, end=${formatNumber(endSeconds)})`,
    ),
  );
}

/** Leaves the notes, and adds and selects copies where `move` would take them. */
export const copyNotesBy: (notes: readonly Note[], move: Move) => void = unbuilt;
export const duplicate: () => void = unbuilt;
export const splitAtCursor: (seconds?: number) => void = unbuilt;
