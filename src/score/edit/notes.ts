/** What gestures on the track map do to playnote lines. Each rewrites only the values it moves. */
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import { lengthUsingUp, sourceSecondsUsed } from '../pitch.ts';
import { type Repeats, repeatsOf } from '../repeats.ts';
import { indexOfLine, type Note, type Score } from '../score.ts';
import { isOnGrid } from '../tempo.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { curvesWithin, sourceSecondsWithin } from './note-curves.ts';
import { spellGain } from './setup.ts';
import { partValues, shortest, spellLength, spellStart } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

const SHORTEST_NOTE_SECONDS = 0.001;

export function isRelative({ written }: Pick<Note, 'written'>): boolean {
  return written.at === 'last' || written.overlap !== undefined;
}

export interface Move {
  readonly seconds: number;
  readonly tracks: number;
  /**
   * For a move along the grid. Notes that are written in bars then go so many beats, and others
   * are written in bars if they land on it.
   */
  readonly beats?: number;
}

export function startAfter(
  { written, atSeconds, clock: { tempo } }: Note,
  { seconds, beats }: Omit<Move, 'tracks'>,
): number {
  if (!tempo || beats === undefined || typeof written.at !== 'object') return atSeconds + seconds;
  return Math.max(0, tempo.secondsAt(tempo.beatsAt(atSeconds) + beats));
}

export function spellMoved(
  note: Note,
  move: Omit<Move, 'tracks'>,
  offsetSeconds = note.offsetSeconds,
  clock = note.clock,
): string {
  const { tempo } = clock;
  const seconds = startAfter(note, move);
  if (tempo && move.beats !== undefined) {
    const beats = tempo.beatsAt(seconds);
    // Not cut down to the frame, so that copies of copies do not drift.
    if (typeof note.written.at === 'object' || isOnGrid(beats)) return tempo.spell(beats);
  }
  return spellStart(note.line, seconds, offsetSeconds, clock);
}

function startShifted(note: Note, move: Omit<Move, 'tracks'>): Record<string, ArgumentText> {
  const { written, atSeconds, clock } = note;
  if (move.seconds === 0) return {};
  if (written.overlap === undefined) return { at: spellMoved(note, move) };
  const inBeats = written.inBeats?.includes('overlap') && clock.tempo;
  const overlap = inBeats ? inBeats.lengthOf(written.overlap, atSeconds) : written.overlap;
  return {
    overlap: spellLength(note, 'overlap', overlap - move.seconds, atSeconds + move.seconds),
  };
}

/** As much of a move as keeps every note on the map. */
export function limitMove(notes: readonly Note[], trackCount: number, move: Move): Move {
  let { seconds, tracks } = move;
  for (const { atSeconds, track } of notes) {
    seconds = Math.max(seconds, -atSeconds);
    tracks = Math.max(1 - track, Math.min(trackCount - track, tracks));
  }
  return seconds === move.seconds ? { ...move, tracks } : { seconds, tracks };
}

/** A note that follows a moved one by `last` or `overlap` goes along without being rewritten. */
export function moveNotes(score: Score, notes: readonly Note[], move: Move): LineEdit[] {
  const { tracks, ...shift } = limitMove(notes, score.trackCount, move);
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
    return setArguments(note.line, {
      track,
      ...(isCarried(note) ? {} : startShifted(note, shift)),
    });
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
    ...startShifted(note, { seconds: from }),
    ...curvesWithin(
      note,
      window,
      (curve, name) => curve.stickpoint === undefined || name === 'gliss',
    ),
  };
  const dur = spellLength(
    note,
    'dur',
    shortest(length, [note.clock.rate, (note.sound.rate * used) / length]),
    note.atSeconds + from,
  );
  if (written.loop !== undefined) return setArguments(line, { ...values, dur });
  let needsDur = written.dur !== undefined || edge === 'dur';

  if (movesSkip(note, edge)) {
    Object.assign(values, partValues(note, Math.max(0, endSeconds - used), endSeconds));
  } else if (
    edge !== 'dur' &&
    !written.inBeats &&
    skipSeconds + used > (note.sound.frameCount - 0.5) / note.sound.rate
  ) {
    return setArguments(line, { ...values, end: null, dur: null });
  } else if (written.end === undefined) {
    needsDur = true;
  } else if (!needsDur || skipSeconds + used > endSeconds) {
    Object.assign(values, partValues(note, skipSeconds, skipSeconds + used));
  }
  if (needsDur) values.dur = dur;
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
  const seconds = edge === 'start' ? note.lengthSeconds - lengthSeconds : 0;
  const dur = spellLength(
    note,
    'dur',
    Math.min(lengthSeconds, reachedSeconds),
    note.atSeconds + seconds,
  );
  return setArguments(line, {
    ...startShifted(note, { seconds }),
    stretch: formatNumber(stretch / (note.fit ?? 1)),
    dur: written.dur === undefined ? undefined : dur,
  });
}

export function scaleGain({ line, written }: Note, factor: number): LineEdit[] {
  return setArguments(line, { gain: spellGain(line, 'gain', written.gain * factor) });
}

/** Each start goes to the nearest line of a grid, and is written in bars. */
export function quantizeNotes(
  { tempo }: Score,
  notes: readonly Note[],
  step: number | 'bar',
): LineEdit[] {
  if (!tempo) throw new RangeError('First give the piece a tempo.');
  return notes.flatMap(({ line, atSeconds }) => {
    const at = tempo.spell(tempo.nearestStep(tempo.beatsAt(atSeconds), step));
    return setArguments(line, { at, overlap: null });
  });
}

/** A note of an earlier version, where its place in bars now puts it. */
export function inTempo(note: Note, { rate, tempo }: Score): Note {
  const old = note.clock.tempo;
  if (!old || !tempo || typeof note.written.at !== 'object') return note;
  return {
    ...note,
    clock: { rate, tempo },
    atSeconds: tempo.secondsAt(old.beatsAt(note.atSeconds)),
  };
}
