/** Slides the sound inside a note, which keeps its place, its length and its curves. */
import { sourceSecondsUsed } from '../pitch.ts';
import type { Note } from '../score.ts';
import { setArguments } from './arguments.ts';
import { partValues } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

const fileSeconds = ({ sound }: Note): number => sound.frameCount / sound.rate;

/** How far through the soundfile the note moves for its sound to come `laterSeconds` later. */
export function slipDistance(note: Note, laterSeconds: number): number {
  const { skipSeconds, endSeconds, lengthSeconds, written } = note;
  const used =
    written.loop === undefined
      ? endSeconds - skipSeconds
      : sourceSecondsUsed(written, lengthSeconds);
  const pace = used / lengthSeconds;
  const wanted = laterSeconds * pace * (written.rev ? 1 : -1);
  return Math.max(-skipSeconds, Math.min(fileSeconds(note) - endSeconds, wanted));
}

export function slipNote(note: Note, laterSeconds: number): LineEdit[] {
  const { line, written, skipSeconds, endSeconds } = note;
  const distance = slipDistance(note, laterSeconds);
  if (Math.abs(distance) < 1e-6) return [];
  const isEndedByDur =
    written.end === undefined && written.dur !== undefined && endSeconds < fileSeconds(note);
  const end =
    typeof written.end === 'number' ? Math.min(written.end, fileSeconds(note)) : endSeconds;
  const part = partValues(note, skipSeconds + distance, end + distance);
  return setArguments(line, isEndedByDur ? { skip: part.skip } : part);
}
