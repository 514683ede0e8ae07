/** What gestures on the track map do to playnote lines. Each rewrites only the values it moves. */
import { LIMITS } from '../limits.ts';
import { formatClock, formatNumber } from '../literals.ts';
import { lengthUsingUp, sourceSecondsUsed } from '../pitch.ts';
import { type Repeats, repeatsOf } from '../repeats.ts';
import { indexOfLine, type Note, type Score } from '../score.ts';
import type { Line } from '../script.ts';
import { type ArgumentText, argumentText, setArguments } from './arguments.ts';
import { curvesWithin, sourceSecondsWithin } from './note-curves.ts';
import { spellGain } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

const SHORTEST_NOTE_SECONDS = 0.001;

/** A time spelt as `typed` is: as a clock, or in seconds. */
export function spellTimeLike(typed: string | undefined, seconds: number): string {
  if (!typed?.includes(':')) return formatNumber(seconds);
  return formatClock(seconds, 6).replace(/\.?0+$/, '');
}

/** A time spelt as the line already spells it. */
export function spellTime(line: Line, name: string, seconds: number): string {
  return spellTimeLike(argumentText(line, name), seconds);
}

/** The `at` that starts a line's note on the frame of this time. */
export function spellStart(
  line: Line,
  seconds: number,
  offsetSeconds: number,
  rate: number,
): string {
  const frame = Math.round(seconds * rate);
  const rounded = Number(formatNumber(seconds - offsetSeconds)) + offsetSeconds;
  return spellTime(
    line,
    'at',
    (Math.round(rounded * rate) === frame ? seconds : frame / rate) - offsetSeconds,
  );
}

export function isRelative({ written }: Pick<Note, 'written'>): boolean {
  return written.at === 'last' || written.overlap !== undefined;
}

function startShifted(note: Note, seconds: number): Record<string, ArgumentText> {
  const { line, written, atSeconds, offsetSeconds } = note;
  if (seconds === 0) return {};
  if (written.overlap !== undefined) {
    return { overlap: spellTime(line, 'overlap', written.overlap - seconds) };
  }
  return { at: spellTime(line, 'at', atSeconds + seconds - offsetSeconds) };
}

export interface Move {
  readonly seconds: number;
  readonly tracks: number;
}

/** As much of a move as keeps every note on the map. */
export function limitMove(notes: readonly Note[], trackCount: number, move: Move): Move {
  let { seconds, tracks } = move;
  for (const { atSeconds, track } of notes) {
    seconds = Math.max(seconds, -atSeconds);
    tracks = Math.max(1 - track, Math.min(trackCount - track, tracks));
  }
  return { seconds, tracks };
}

/** A note that follows a moved one by `last` or `overlap` goes along without being rewritten. */
export function moveNotes(score: Score, notes: readonly Note[], move: Move): LineEdit[] {
  const { seconds, tracks } = limitMove(notes, score.trackCount, move);
  const chosen = new Set(notes);
  const isCarried = (note: Note): boolean => {
    let index = indexOfLine(score.notes, note.line.number);
    while (index > 0 && isRelative(score.notes[index] as Note)) {
      if (chosen.has(score.notes[--index] as Note)) return true;
    }
    return false;
  };
  return notes.flatMap((note) => {
    const track = tracks === 0 ? undefined : String(note.track + tracks);
    return setArguments(note.line, { track, ...startShifted(note, isCarried(note) ? 0 : seconds) });
  });
}

/** `start` and `end` are the edges in the mix. `dur` is the end, always written as `dur=`. */
export type Edge = 'start' | 'end' | 'dur';

/** A reversed note's right edge is the start of its part of the source. */
function movesSkip(note: Note, edge: Edge): boolean {
  return (edge === 'start') !== note.written.rev;
}

/** A loop always starts at `skip`, so only whole repeats at its start leave its sound in place. */
function limitLoopLength(note: Note, repeats: Repeats, edge: Edge, wantedSeconds: number): number {
  const { atSeconds, lengthSeconds } = note;
  if (edge !== 'start') {
    return Math.max(SHORTEST_NOTE_SECONDS, Math.min(LIMITS.mixSeconds - atSeconds, wantedSeconds));
  }
  const earliest = Math.ceil(repeats.passesAt(-atSeconds) - 1e-9);
  const latest = Math.max(0, Math.floor(repeats.passesAt(lengthSeconds - SHORTEST_NOTE_SECONDS)));
  const nearest = Math.round(repeats.passesAt(lengthSeconds - wantedSeconds));
  return lengthSeconds - repeats.secondsOf(Math.max(earliest, Math.min(latest, nearest)));
}

/** The nearest length that the source has sound for. */
export function limitLength(note: Note, edge: Edge, lengthSeconds: number): number {
  const { sound, written, skipSeconds, endSeconds } = note;
  const repeats = repeatsOf(note);
  if (repeats) return limitLoopLength(note, repeats, edge, lengthSeconds);
  const available = movesSkip(note, edge)
    ? endSeconds
    : sound.frameCount / sound.rate - skipSeconds;
  const toTimeZero = edge === 'start' ? note.atSeconds + note.lengthSeconds : Infinity;
  // Beyond its ends, a glide holds its pitch.
  const held = written.gliss?.points.at(edge === 'start' ? 0 : -1)?.value ?? 0;
  const pace = { transp: written.transp + held, stretch: written.stretch };
  const spare = lengthUsingUp(pace, available - (endSeconds - skipSeconds));
  const longest = Math.min(note.lengthSeconds + spare, toTimeZero);
  return Math.min(longest, Math.max(SHORTEST_NOTE_SECONDS, lengthSeconds));
}

/**
 * Moves one edge, and leaves the sound and its curves where they are in time. Fades go with the
 * edge, as do curves that a stickpoint ties to it; but not a glide, which would move the sound.
 */
export function trimNote(note: Note, edge: Edge, wantedSeconds: number): LineEdit[] {
  const { line, written, skipSeconds, endSeconds } = note;
  const length = limitLength(note, edge, wantedSeconds);
  if (Math.abs(length - note.lengthSeconds) < 1e-9) return [];
  const from = edge === 'start' ? note.lengthSeconds - length : 0;
  const window = { from, to: from + length };
  const used = sourceSecondsWithin(note, window);
  const values = {
    ...startShifted(note, from),
    ...curvesWithin(
      note,
      window,
      (curve, name) => curve.stickpoint === undefined || name === 'gliss',
    ),
  };
  if (written.loop !== undefined) {
    return setArguments(line, { ...values, dur: spellTime(line, 'dur', length) });
  }
  let needsDur = written.dur !== undefined || edge === 'dur';

  if (movesSkip(note, edge)) {
    values.skip = spellTime(line, 'skip', Math.max(0, endSeconds - used));
  } else if (written.end === undefined) {
    needsDur = true;
  } else if (!needsDur || skipSeconds + used > endSeconds) {
    values.end = spellTime(line, 'end', skipSeconds + used);
  }
  if (needsDur) values.dur = spellTime(line, 'dur', length);
  return setArguments(line, values);
}

/** The stretch that comes nearest to a length, and the length that it gives. */
export function limitStretch(
  { written, atSeconds, skipSeconds, endSeconds, lengthSeconds }: Note,
  edge: Edge,
  wantedSeconds: number,
): { stretch: number; lengthSeconds: number; reachedSeconds: number } {
  const longest = edge === 'start' ? atSeconds + lengthSeconds : Infinity;
  const wanted = Math.max(SHORTEST_NOTE_SECONDS, Math.min(longest, wantedSeconds));
  const sourceSeconds =
    written.loop === undefined
      ? endSeconds - skipSeconds
      : sourceSecondsUsed(written, lengthSeconds);
  const factor = sourceSecondsUsed({ ...written, stretch: 1 }, wanted) / sourceSeconds;
  const stretch = Number(
    formatNumber(Math.max(LIMITS.minStretch, Math.min(LIMITS.maxStretch, factor))),
  );
  const reachedSeconds = lengthUsingUp({ ...written, stretch }, sourceSeconds);
  // The rounding of the factor need not show in the times.
  const isReached = Math.abs(factor - stretch) < 1e-6;
  return { stretch, reachedSeconds, lengthSeconds: isReached ? wanted : reachedSeconds };
}

/** Moves one edge by stretching the same sound, as far as the limits allow. */
export function stretchNote(note: Note, edge: Edge, wantedSeconds: number): LineEdit[] {
  const { line, written } = note;
  const { stretch, lengthSeconds, reachedSeconds } = limitStretch(note, edge, wantedSeconds);
  if (stretch === written.stretch) return [];
  const dur = spellTime(line, 'dur', Math.min(lengthSeconds, reachedSeconds));
  return setArguments(line, {
    ...(edge === 'start' ? startShifted(note, note.lengthSeconds - lengthSeconds) : {}),
    stretch: String(stretch),
    dur: written.dur === undefined ? undefined : dur,
  });
}

export function scaleGain({ line, written }: Note, factor: number): LineEdit[] {
  return setArguments(line, { gain: spellGain(line, 'gain', written.gain * factor) });
}
