/** Sets one value of a note. A value that returns to its default is taken out of the line. */
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import { lengthUsingUp, sourceSecondsUsed } from '../pitch.ts';
import type { Note } from '../score.ts';
import { LINE_BREAK } from '../script.ts';
import type { Playnote } from '../statements.ts';
import { tokenize } from '../syntax/tokens.ts';
import { type ArgumentText, argumentText, replaceSpan, setArguments } from './arguments.ts';
import { type CurveName, NOTE_CURVES } from './note-curves.ts';
import { spellGainLike } from './setup.ts';
import { slipNote } from './slip.ts';
import { partValues, spellLength, spellTime } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

function unlessDefault(value: number, usual: number): ArgumentText {
  return value === usual ? null : formatNumber(value);
}

/** The `dur` with which the note plays the same part at another speed. A loop keeps its own. */
function durAfter(note: Note, changes: Partial<Playnote>): ArgumentText | undefined {
  const { written, skipSeconds, endSeconds } = note;
  if (written.dur === undefined || written.loop !== undefined) return undefined;
  const seconds = lengthUsingUp({ ...written, ...changes }, endSeconds - skipSeconds);
  return spellLength(note, 'dur', seconds);
}

/** A note's name is its comment. */
export function nameNote({ line }: Note, name: string): LineEdit[] {
  const { text, comment = '' } = line.content;
  const tidy = name.replace(LINE_BREAK, ' ').trim();
  if (tidy === comment) return [];
  const from = text.slice(0, tokenize(text).end).trimEnd().length;
  return [replaceSpan(line, { from, to: text.length }, tidy && ` // ${tidy}`)];
}

/** An inverted note stays inverted. A line with no gain yet gets it in decibels. */
export function setGain({ line, written }: Note, size: number): LineEdit[] {
  const gain = written.gain < 0 ? -size : size;
  if (gain === written.gain) return [];
  const spelt = spellGainLike(argumentText(line, 'gain') ?? '0dB', gain);
  return setArguments(line, { gain: Math.abs(gain - 1) < 1e-4 ? null : spelt });
}

export function setPitch(note: Note, transp: number): LineEdit[] {
  const { line, written } = note;
  if (transp === written.transp) return [];
  const bends = written.gliss?.points ?? [{ value: 0 }];
  if (bends.some(({ value }) => Math.abs(value + transp) > LIMITS.semitones)) {
    const limit = `the limit of ±${LIMITS.semitones} semitones`;
    throw new RangeError(`the note on line ${line.number} would pass ${limit}`);
  }
  const keepsLength = note.fit || written.inBeats?.includes('dur');
  const dur = keepsLength ? undefined : durAfter(note, { transp });
  return setArguments(line, { transp: unlessDefault(transp, 0), dur });
}

/** As the line has it, without what the tempo adds. */
export function ownStretch({ line }: Note): number {
  return (line.content.statement as Playnote).stretch;
}

export function setStretch(note: Note, stretch: number): LineEdit[] {
  if (stretch === ownStretch(note)) return [];
  return setArguments(note.line, {
    stretch: unlessDefault(stretch, 1),
    dur: durAfter(note, { stretch: stretch * (note.fit ?? 1) }),
  });
}

/** A note whose pan is a curve is left as it is. */
export function setPan({ line, written }: Note, pan: number): LineEdit[] {
  if (typeof written.pan !== 'number' || written.pan === pan) return [];
  return setArguments(line, { pan: unlessDefault(pan, 0.5) });
}

export function setReversed({ line, written }: Note, isReversed: boolean): LineEdit[] {
  return written.rev === isReversed ? [] : setArguments(line, { rev: isReversed ? '1' : null });
}

/** Plays another part of the source, as long as before and in the same place. */
export function setSkip(note: Note, seconds: number): LineEdit[] {
  const { line, sound, written, skipSeconds, endSeconds, lengthSeconds } = note;
  if (written.loop !== undefined) {
    const partSeconds = endSeconds - skipSeconds;
    const skip = Math.min(seconds, sound.frameCount / sound.rate - partSeconds);
    if (Math.abs(skip - skipSeconds) < 1e-6) return [];
    return setArguments(line, partValues(note, skip, skip + partSeconds));
  }
  const pace = (endSeconds - skipSeconds) / lengthSeconds;
  return slipNote(note, ((seconds - skipSeconds) / pace) * (written.rev ? 1 : -1));
}

/** On, the note sounds as before until it is lengthened. Off, it lasts one pass at most. */
export function setLooped(note: Note, isLooped: boolean): LineEdit[] {
  const { line, written, skipSeconds, endSeconds, lengthSeconds } = note;
  if (isLooped === (written.loop !== undefined)) return [];
  if (isLooped) {
    const keepsEnd = written.end !== undefined && lengthSeconds !== written.dur;
    return setArguments(line, {
      ...(keepsEnd ? {} : partValues(note, skipSeconds, endSeconds)),
      dur: spellLength(note, 'dur', lengthSeconds),
      loop: '0',
    });
  }
  const usedSeconds = sourceSecondsUsed(written, lengthSeconds);
  if (usedSeconds > endSeconds - skipSeconds - 1e-5) {
    return setArguments(line, { loop: null, dur: null });
  }
  // A reversed loop starts from the end of its part.
  const skip = written.rev ? spellTime(line, 'skip', endSeconds - usedSeconds) : undefined;
  return setArguments(line, { loop: null, skip });
}

/** At most half the part. A note that does not loop is left as it is. */
export function setLoopCrossfade(note: Note, seconds: number): LineEdit[] {
  const { line, written, skipSeconds, endSeconds } = note;
  if (written.loop === undefined) return [];
  const loop = spellTime(line, 'loop', Math.min(seconds, (endSeconds - skipSeconds) / 2));
  return setArguments(line, { loop });
}

function hasCurve({ written }: Note, name: CurveName): boolean {
  const value = written[name];
  return typeof value === 'object' && (name !== 'azimuth' || value.points.length > 1);
}

export function curvesOf(notes: readonly Note[]): CurveName[] {
  return NOTE_CURVES.filter((name) => notes.some((note) => hasCurve(note, name)));
}

export function removeCurve(note: Note, name: CurveName): LineEdit[] {
  if (!hasCurve(note, name)) return [];
  const dur = name === 'gliss' ? durAfter(note, { gliss: undefined }) : undefined;
  return setArguments(note.line, { [name]: null, dur });
}
