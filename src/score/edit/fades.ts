/** Edits to a note's fades. */
import type { Note } from '../score.ts';
import type { Fade } from '../statements.ts';
import { setArguments } from './arguments.ts';
import { spellLength } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

export type FadeName = 'fadein' | 'fadeout';

/** A fade reaches no further than the other one. */
export function limitFade(
  { written, lengthSeconds }: Note,
  name: FadeName,
  seconds: number,
): number {
  const other = written[name === 'fadein' ? 'fadeout' : 'fadein']?.seconds ?? 0;
  const room = Math.max(lengthSeconds - other, written[name]?.seconds ?? 0);
  // Rounded down, so that a fade over the whole note is not longer than it.
  return Math.floor(Math.max(0, Math.min(room, seconds)) * 1e6 + 1e-3) / 1e6;
}

/** A fade of no length is taken out, and so a note without the fade takes no shape. */
export function changeFade(note: Note, name: FadeName, changes: Partial<Fade>): LineEdit[] {
  const old = note.written[name];
  const { seconds: wanted = 0, shape = 'linear' } = { ...old, ...changes };
  const seconds = limitFade(note, name, wanted);
  if (old?.seconds === seconds && old.shape === shape) return [];
  const from = note.atSeconds + (name === 'fadein' ? 0 : note.lengthSeconds - seconds);
  const length = spellLength(note, name, seconds, from);
  const text = shape === 'linear' ? length : `(${length}, ${shape})`;
  return setArguments(note.line, { [name]: seconds > 0 ? text : null });
}
