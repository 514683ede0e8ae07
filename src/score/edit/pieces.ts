/** Parts of a note that sound as they did within it. */
import { CUT_FADE_SECONDS, type Envelope, envelopesOf } from '../envelopes.ts';
import { formatNumber } from '../literals.ts';
import { sourceSecondsUsed } from '../pitch.ts';
import type { Note } from '../score.ts';
import type { Script } from '../script.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { commentOut, insertLines } from './lines.ts';
import { curvesWithin, fadesWithin, sourceSecondsWithin } from './note-curves.ts';
import { isOnGridFrame, spellLength, spellStart, spellTime } from './spelling.ts';
import { editedLine, type LineEdit } from './text-edit.ts';

/** What a note is to become. `values` holds all that changes but its start. */
export interface Piece {
  readonly atSeconds: number;
  readonly values: Readonly<Record<string, ArgumentText>>;
}

/** A stretched note's partials start afresh in each piece, so its pieces meet in short fades. */
const STRETCH_JOIN_SECONDS = 0.005;
const CUT_REACH_FRAMES = 100;

/** As written, whatever a later line takes from it. */
export function writtenFrames({ lengthSeconds }: Note, rate: number): number {
  return Math.round(lengthSeconds * rate);
}

/** Pieces leave out what a later line has cut from a note. */
export function pieceFrames(note: Note, rate: number): number {
  return note.fate === 'whole' ? writtenFrames(note, rate) : note.frameCount;
}

/** The roundest time, of two decimals or more, that means this frame. */
function secondsOfFrame(frame: number, rate: number): number {
  const spellings = [2, 3, 4, 5].map((decimals) => Number(formatNumber(frame / rate, decimals)));
  return spellings.find((seconds) => Math.abs(seconds * rate - frame) < 0.49) ?? frame / rate;
}

function sourceFramesAt(note: Note, frame: number, rate: number): number {
  const window = { from: 0, to: (frame - note.startFrame) / rate };
  return sourceSecondsWithin(note, window) * note.sound.rate;
}

/**
 * A note starts on a whole frame of its soundfile. So a resampled one is cut at the frame of the
 * mix, of those close by, that lies nearest to one; elsewhere the wave would jump. The grid
 * matters more.
 */
export function smoothestCut(note: Note, frame: number, rate: number): number {
  const isOnBeat = typeof note.written.at === 'object' && isOnGridFrame(frame / rate, note.clock);
  if (note.written.stretch !== 1 || isOnBeat) return frame;
  let best = { frame, miss: Infinity };
  for (let step = 0; step <= 2 * CUT_REACH_FRAMES && best.miss > 1e-3; step++) {
    const tried = frame + (step % 2 ? (step + 1) / 2 : -step / 2);
    if (tried <= note.startFrame || tried >= note.startFrame + note.frameCount) continue;
    const position = sourceFramesAt(note, tried, rate);
    const miss = Math.abs(position - Math.round(position));
    if (miss < best.miss - 1e-6) best = { frame: tried, miss };
  }
  return best.frame;
}

/**
 * The part between two frames of the mix, which may lie outside the note, times `gains`. A loop
 * starts its pass afresh: see `piecesBetween`.
 */
export function pieceOf(
  note: Note,
  fromFrame: number,
  toFrame: number,
  rate: number,
  gains: readonly Envelope[] = [],
): Piece {
  const { line, written, sound, skipSeconds, endSeconds } = note;
  const first = Math.max(0, fromFrame - note.startFrame);
  const past = Math.min(pieceFrames(note, rate), toFrame - note.startFrame);
  const keeps = { start: first === 0, end: past === writtenFrames(note, rate) };
  if (keeps.start && keeps.end) return { atSeconds: note.atSeconds, values: {} };

  const startFrame = note.startFrame + first;
  const window = { from: first / rate, to: past / rate };
  const framesToCut = note.fate === 'cut' ? note.frameCount - past : Infinity;
  const isInCutFade = framesToCut > 0 && framesToCut < CUT_FADE_SECONDS * rate;
  const heard = isInCutFade ? [...gains, ...envelopesOf(note, rate).slice(-1)] : gains;
  const values = { ...curvesWithin(note, window), ...fadesWithin(note, window, keeps, heard) };
  const isPlain = !written.rev && Object.values(values).every((value) => value === null);
  const joins: Record<string, ArgumentText> = {};
  if (written.stretch !== 1) {
    if (!keeps.start) joins.fadein = String(STRETCH_JOIN_SECONDS);
    if (past < note.frameCount) joins.fadeout = String(STRETCH_JOIN_SECONDS);
  }
  if (framesToCut === 0) joins.fadeout = String(CUT_FADE_SECONDS);
  const atSeconds = keeps.start ? note.atSeconds : secondsOfFrame(startFrame, rate);
  const exact = Number(formatNumber(window.to - window.from));
  let seconds =
    isPlain && !written.fadeout && framesToCut > 0 ? secondsOfFrame(past - first, rate) : exact;
  if (written.loop !== undefined) {
    Object.assign(values, { dur: spellLength(note, 'dur', seconds, atSeconds) }, joins);
    return { atSeconds, values };
  }
  const used = written.gliss
    ? sourceSecondsWithin(note, window)
    : sourceSecondsUsed(written, seconds);
  const passed = Math.round(sourceFramesAt(note, startFrame, rate));
  let skipFrame = Math.round(skipSeconds * sound.rate);
  if (written.rev) {
    const top = skipFrame + Math.round((endSeconds - skipSeconds) * sound.rate) - passed;
    skipFrame = Math.max(0, top - Math.round(used * sound.rate));
  } else {
    skipFrame = Math.min(sound.frameCount - 1, skipFrame + passed);
  }
  let skip = skipSeconds;
  if (written.rev || !keeps.start) {
    skip = isPlain ? secondsOfFrame(skipFrame, sound.rate) : skipFrame / sound.rate;
    if (skip > 0 || written.skip) values.skip = skip > 0 ? spellTime(line, 'skip', skip) : null;
  }

  const lengthTo = (end: number): number => (seconds * (end - skip)) / used;
  const endsAsWritten =
    keeps.end &&
    !written.rev &&
    written.dur === undefined &&
    Math.abs(lengthTo(endSeconds) * rate - (past - first)) < 0.45;
  if (!endsAsWritten) {
    seconds = Math.min(seconds, lengthTo(sound.frameCount / sound.rate));
    Object.assign(values, {
      end: null,
      dur: spellLength(note, 'dur', Math.max(1e-6, seconds), atSeconds),
    });
  }
  Object.assign(values, joins);
  return { atSeconds, values };
}

/** The first piece takes the note's line and its start. With none, the line becomes a comment. */
export function asPieces(
  script: Script,
  note: Note,
  pieces: readonly Piece[],
  clock = note.clock,
): LineEdit[] {
  const { line, written, offsetSeconds } = note;
  const [first, ...rest] = pieces;
  if (!first) return [commentOut(line)];
  const track = written.track === 'auto' ? String(note.track) : undefined;
  const texts = rest.map(({ atSeconds, values }) => {
    const at = spellStart(line, atSeconds, offsetSeconds, clock);
    return editedLine(line, setArguments(line, { track, at, overlap: null, ...values }));
  });
  const later = texts.length > 0 ? [insertLines(script, line, texts)] : [];
  return [...setArguments(line, first.values), ...later];
}
