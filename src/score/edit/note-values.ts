/** Sets one value of a note. A value that returns to its default is taken out of the line. */
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import { lengthUsingUp } from '../pitch.ts';
import type { Note } from '../score.ts';
import type { Fade, Playnote } from '../statements.ts';
import { type ArgumentText, argumentText, setArguments } from './arguments.ts';
import { spellTime } from './notes.ts';
import { spellGainLike } from './setup.ts';
import type { TextEdit } from './text-edit.ts';

const CURVE_NAMES = ['amp', 'ampl', 'ampr', 'gliss', 'pan', 'azimuth'] as const;
export type CurveName = (typeof CURVE_NAMES)[number];
export type FadeName = 'fadein' | 'fadeout';

function unlessDefault(value: number, usual: number): ArgumentText {
  return value === usual ? null : formatNumber(value);
}

/** The `dur` with which the note plays the same part of its source at another speed. */
function durAfter(note: Note, changes: Partial<Playnote>): ArgumentText | undefined {
  const { line, written, skipSeconds, endSeconds } = note;
  if (written.dur === undefined) return undefined;
  const seconds = lengthUsingUp({ ...written, ...changes }, endSeconds - skipSeconds);
  return spellTime(line, 'dur', seconds);
}

/** An inverted note stays inverted. A line with no gain yet gets it in decibels. */
export function setGain({ line, written }: Note, size: number): TextEdit[] {
  const gain = written.gain < 0 ? -size : size;
  if (gain === written.gain) return [];
  const spelt = spellGainLike(argumentText(line, 'gain') ?? '0dB', gain);
  return setArguments(line, { gain: Math.abs(gain - 1) < 1e-4 ? null : spelt });
}

export function setPitch(note: Note, transp: number): TextEdit[] {
  const { line, written } = note;
  if (transp === written.transp) return [];
  const bends = written.gliss?.points ?? [{ value: 0 }];
  if (bends.some(({ value }) => Math.abs(value + transp) > LIMITS.semitones)) {
    const limit = `the limit of ±${LIMITS.semitones} semitones`;
    throw new RangeError(`the note on line ${line.number} would pass ${limit}`);
  }
  return setArguments(line, { transp: unlessDefault(transp, 0), dur: durAfter(note, { transp }) });
}

export function setStretch(note: Note, stretch: number): TextEdit[] {
  if (stretch === note.written.stretch) return [];
  return setArguments(note.line, {
    stretch: unlessDefault(stretch, 1),
    dur: durAfter(note, { stretch }),
  });
}

/** A note whose pan is a curve is left as it is. */
export function setPan({ line, written }: Note, pan: number): TextEdit[] {
  if (typeof written.pan !== 'number' || written.pan === pan) return [];
  return setArguments(line, { pan: unlessDefault(pan, 0.5) });
}

export function setReversed({ line, written }: Note, isReversed: boolean): TextEdit[] {
  return written.rev === isReversed ? [] : setArguments(line, { rev: isReversed ? '1' : null });
}

/** A fade is no longer than its note, and a note without one takes no shape. */
export function changeFade(note: Note, name: FadeName, changes: Partial<Fade>): TextEdit[] {
  const before: Fade = note.written[name] ?? { seconds: 0, shape: 'linear' };
  const { seconds, shape } = { ...before, ...changes };
  if (seconds === before.seconds && (shape === before.shape || seconds === 0)) return [];
  const length = formatNumber(Math.min(seconds, changes.seconds ? note.lengthSeconds : Infinity));
  const text = shape === 'linear' ? length : `(${length}, ${shape})`;
  return setArguments(note.line, { [name]: length === '0' ? null : text });
}

/** Plays another part of the source, as long as before and in the same place. */
export function setSkip(note: Note, wantedSeconds: number): TextEdit[] {
  const { line, written, sound, skipSeconds, endSeconds, lengthSeconds } = note;
  const used = endSeconds - skipSeconds;
  const skip = Math.max(0, Math.min(wantedSeconds, sound.frameCount / sound.rate - used));
  if (Math.abs(skip - skipSeconds) < 1e-9) return [];
  const needsDur = written.end === undefined && (written.dur ?? Infinity) > lengthSeconds;
  return setArguments(line, {
    skip: spellTime(line, 'skip', skip),
    end: written.end === undefined ? undefined : spellTime(line, 'end', skip + used),
    dur: needsDur ? spellTime(line, 'dur', lengthSeconds) : undefined,
  });
}

function hasCurve({ written }: Note, name: CurveName): boolean {
  const value = written[name];
  return typeof value === 'object' && (name !== 'azimuth' || value.points.length > 1);
}

export function curvesOf(notes: readonly Note[]): CurveName[] {
  return CURVE_NAMES.filter((name) => notes.some((note) => hasCurve(note, name)));
}

export function removeCurve(note: Note, name: CurveName): TextEdit[] {
  if (!hasCurve(note, name)) return [];
  const dur = name === 'gliss' ? durAfter(note, { gliss: undefined }) : undefined;
  return setArguments(note.line, { [name]: null, dur });
}
