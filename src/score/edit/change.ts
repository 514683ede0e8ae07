import type { Resolved } from '../resolve/reuse.ts';
import { type Note, noteOnLine } from '../score.ts';
import type { LineEdit } from './text-edit.ts';

/** What an edit means for notes whose lines it does not write. */
export interface Intent {
  /** Where every start goes. With this, nothing follows: each note is heard for as long as it was. */
  readonly timeOf?: (seconds: number, isPlace: boolean) => number;
  readonly trackOf?: (track: number) => number;
  /** These must not cut each other. */
  readonly joins?: readonly Note[];
  /** The user has typed it, and so it stands as it is. */
  readonly isTyped?: boolean;
}

export type Change = LineEdit | Intent;

export const IN_PLACE: Intent = { timeOf: (seconds) => seconds };

/** From one version of a script to a later one. */
export interface Step {
  readonly before: Resolved;
  readonly after: Resolved;
  /** For each line of `after`, its number in `before`, or 0. Index 0 is line 1. */
  readonly origins: Uint32Array;
  /** The law does not apply. */
  readonly stands?: boolean;
}

/** The note that a line of `after` was. */
export function earlierNote({ before, origins }: Step, lineNumber: number): Note | undefined {
  return noteOnLine(before.score.notes, origins[lineNumber - 1] ?? 0);
}
