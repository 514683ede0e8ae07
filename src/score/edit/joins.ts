/** Edits that take one note apart, or ease two together. */
import { formatNumber } from '../literals.ts';
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import type { SourcePiece } from '../slices.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { type Change, IN_PLACE } from './change.ts';
import { insertLines, replaceLine } from './lines.ts';
import { piecesBetween } from './loop-pieces.ts';
import { curvesOf } from './note-values.ts';
import { isRelative } from './notes.ts';
import { asPieces, pieceOf, smoothestCut, writtenFrames } from './pieces.ts';
import { requireLayers } from './setup.ts';
import { shortest, spellPart, spellStart } from './spelling.ts';
import { editedLine } from './text-edit.ts';

const endOf = ({ atSeconds, lengthSeconds }: Note): number => atSeconds + lengthSeconds;

/** Each note that starts within an earlier one, and outlasts it, with that one. */
function overlapsAmong(notes: readonly Note[], rate: number): [Note, Note][] {
  let first: Note | undefined;
  const inOrder = notes.toSorted((a, b) => a.atSeconds - b.atSeconds || endOf(a) - endOf(b));
  return inOrder.flatMap((second): [Note, Note][] => {
    const earlier = first;
    if (earlier && endOf(second) < endOf(earlier)) return [];
    first = second;
    return earlier && (endOf(earlier) - second.atSeconds) * rate > 1 ? [[earlier, second]] : [];
  });
}

/** Equal-power fades over each overlap within a track or, if there is none, between tracks. */
export function crossfadeNotes({ setup, rate }: Score, notes: readonly Note[]): Change[] {
  if (notes.length < 2) throw new RangeError('First select two notes or more on the Track Map.');
  const tracks = [...new Set(notes.map(({ track }) => track))];
  const within = tracks.flatMap((each) =>
    overlapsAmong(
      notes.filter(({ track }) => track === each),
      rate,
    ),
  );
  const pairs = within.length > 0 ? within : overlapsAmong(notes, rate);
  if (pairs.length === 0) {
    throw new RangeError('No selected note starts within another, and ends after it.');
  }
  for (const [{ track }] of within) requireLayers(setup, track, 'to crossfade');

  const fades = new Map<Note, Record<string, ArgumentText>>();
  for (const [first, second] of pairs) {
    const fade = `(${formatNumber(shortest(endOf(first) - second.atSeconds, [rate]))}, trig)`;
    fades.set(first, { ...fades.get(first), fadeout: fade }).set(second, { fadein: fade });
  }
  const edits = [...fades].flatMap(([{ line }, values]) => setArguments(line, values));
  return [...edits, { joins: within.flat() }];
}

/** Where a note would end if it started elsewhere. Beats are exact, and other lengths whole frames. */
function endIfAt(note: Note, seconds: number): number {
  const {
    written,
    fit,
    atSeconds,
    lengthSeconds,
    clock: { rate, tempo },
  } = note;
  if (tempo && written.inBeats?.includes('dur') && written.dur === lengthSeconds) {
    return seconds + tempo.lengthOf(tempo.beatsBetween(atSeconds, endOf(note)), seconds);
  }
  if (tempo && fit)
    return (
      seconds + (lengthSeconds * tempo.sectionAt(atSeconds).bpm) / tempo.sectionAt(seconds).bpm
    );
  return (Math.round(seconds * rate) + writtenFrames(note, rate)) / rate;
}

/** Closes notes up behind the first, in their order. A negative gap is a crossfade. */
export function putEndToEnd(score: Score, notes: readonly Note[], gapSeconds: number): Change[] {
  if (notes.length < 2) throw new RangeError('First select two notes or more on the Track Map.');
  const { setup } = score;
  const inOrder = notes.toSorted((a, b) => a.atSeconds - b.atSeconds || a.track - b.track);
  const fade = gapSeconds < 0 ? `(${formatNumber(-gapSeconds)}, trig)` : undefined;
  let seconds = inOrder[0]?.atSeconds ?? 0;
  return inOrder.flatMap((note, index) => {
    const { line, offsetSeconds, lengthSeconds, track } = note;
    const next = inOrder[index + 1];
    if (lengthSeconds < -gapSeconds * (next && index > 0 ? 2 : 1)) {
      throw new RangeError(`The note on line ${line.number} is too short for that crossfade.`);
    }
    if (fade && next?.track === track) requireLayers(setup, track, 'to crossfade');
    const at = spellStart(line, seconds, offsetSeconds, score);
    seconds = endIfAt(note, seconds) + gapSeconds;
    // The first may follow one that moves.
    const start = index > 0 || isRelative(note) ? { at, overlap: null } : {};
    return setArguments(line, {
      ...start,
      fadein: index > 0 ? fade : undefined,
      fadeout: next && fade,
    });
  });
}

export function soundsAcross({ startFrame, frameCount }: Note, frame: number): boolean {
  return startFrame < frame && frame < startFrame + frameCount;
}

/** Each of `notes` that sounds at that time becomes two or, if it loops, up to four. */
export function splitNotes(
  script: Script,
  score: Score,
  notes: readonly Note[],
  seconds: number,
): Change[] {
  const { rate } = score;
  const frame = Math.round(seconds * rate);
  const edits = notes.flatMap((note) => {
    if (!soundsAcross(note, frame)) return [];
    const cut = smoothestCut(note, frame, rate);
    const pieces = [pieceOf(note, 0, cut, rate), ...piecesBetween(note, cut, Infinity, score)];
    return asPieces(script, note, pieces);
  });
  return [...edits, IN_PLACE];
}

export function requireSplittable(note: Note): void {
  if (note.written.loop !== undefined) {
    throw new RangeError('A looped note cannot be split at silences; split its soundfile instead.');
  }
  if (note.written.rev || curvesOf([note]).length > 0) {
    throw new RangeError(
      'A note that is reversed, or has a curve, cannot be split and sound the same.',
    );
  }
}

/** A note for each piece, where that part of the note sounded. */
export function splitAtSilences(
  script: Script,
  score: Score,
  note: Note,
  pieces: readonly SourcePiece[],
  hasCdTracks: boolean,
): Change[] {
  const { line, written, atSeconds, offsetSeconds, skipSeconds, endSeconds, lengthSeconds } = note;
  const { rate } = score;
  const pace = lengthSeconds / (endSeconds - skipSeconds);
  const heardEnd = note.fate === 'whole' ? endSeconds : skipSeconds + note.frameCount / rate / pace;
  const heard = pieces.filter(({ start }) => start < heardEnd - 1e-3);
  const [first, ...rest] = heard.flatMap(({ start, end }, place) => {
    const at = spellStart(line, atSeconds + (start - skipSeconds) * pace, offsetSeconds, score);
    const values: Record<string, ArgumentText | undefined> = {
      track: written.track === 'auto' ? String(note.track) : undefined,
      at,
      ...spellPart(note.sound, start, Math.min(end, heardEnd), rate * pace),
      dur: null,
      overlap: null,
      fadein: place === 0 ? undefined : null,
      fadeout: place === heard.length - 1 ? undefined : null,
    };
    const text = editedLine(line, setArguments(line, values));
    return hasCdTracks ? [text, `cdtrack(at=${at})`] : [text];
  });
  return first ? [replaceLine(line, first), insertLines(script, line, rest), IN_PLACE] : [];
}
