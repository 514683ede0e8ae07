/** Parts of a note that sound as they did within it. */
import type { Envelope } from '../envelopes.ts';
import { formatNumber } from '../literals.ts';
import { sourceSecondsUsed } from '../pitch.ts';
import type { Note } from '../score.ts';
import type { ArgumentText } from './arguments.ts';
import { curvesWithin, fadesWithin, sourceSecondsWithin } from './note-curves.ts';
import { spellTime } from './notes.ts';

/** What a note is to become. `values` holds all that changes but its start and its track. */
export interface Piece {
  readonly track: number;
  readonly atSeconds: number;
  readonly startFrame: number;
  readonly frameCount: number;
  readonly values: Readonly<Record<string, ArgumentText>>;
  /** It overlaps another piece, so it needs a free track that sounds as `track` does. */
  readonly isAside?: boolean;
}

/** A stretched note's partials start afresh in each piece, so its pieces meet in short fades. */
const STRETCH_JOIN_SECONDS = 0.005;
const CUT_REACH_FRAMES = 100;

/** As written, whatever a later line takes from it. */
export function writtenFrames({ lengthSeconds }: Note, rate: number): number {
  return Math.round(lengthSeconds * rate);
}

export function wholeOf(note: Note, rate: number): Piece {
  const { track, atSeconds, startFrame } = note;
  return { track, atSeconds, startFrame, frameCount: writtenFrames(note, rate), values: {} };
}

/** The roundest time, of two decimals or more, that means this frame. */
function secondsOfFrame(frame: number, rate: number): number {
  const spellings = [2, 3, 4].map((decimals) => Number(formatNumber(frame / rate, decimals)));
  return spellings.find((seconds) => Math.abs(seconds * rate - frame) < 0.49) ?? frame / rate;
}

export function shifted(piece: Piece, frames: number, rate: number): Piece {
  const startFrame = piece.startFrame + frames;
  const seconds = Number(formatNumber(piece.atSeconds + frames / rate));
  const isSafe = Math.round(seconds * rate) === startFrame;
  return { ...piece, startFrame, atSeconds: isSafe ? seconds : startFrame / rate };
}

function sourceFramesAt(note: Note, frame: number, rate: number): number {
  const window = { from: 0, to: (frame - note.startFrame) / rate };
  return sourceSecondsWithin(note, window) * note.sound.rate;
}

/**
 * A note starts on a whole frame of its soundfile. So a resampled one is cut at the frame of the
 * mix, of those close by, that lies nearest to one; elsewhere the wave would jump.
 */
export function smoothestCut(note: Note, frame: number, rate: number): number {
  if (note.written.stretch !== 1) return frame;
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
  const whole = wholeOf(note, rate);
  const first = Math.max(0, fromFrame - note.startFrame);
  const past = Math.min(whole.frameCount, toFrame - note.startFrame);
  const keeps = { start: first === 0, end: past === whole.frameCount };
  if (keeps.start && keeps.end) return whole;

  const startFrame = note.startFrame + first;
  const window = { from: first / rate, to: past / rate };
  const values = { ...curvesWithin(note, window), ...fadesWithin(note, window, keeps, gains) };
  const isPlain = !written.rev && Object.values(values).every((value) => value === null);
  const joins: Record<string, ArgumentText> = {};
  if (written.stretch !== 1) {
    if (!keeps.start) joins.fadein = String(STRETCH_JOIN_SECONDS);
    if (!keeps.end) joins.fadeout = String(STRETCH_JOIN_SECONDS);
  }
  const atSeconds = keeps.start ? note.atSeconds : secondsOfFrame(startFrame, rate);
  const exact = Number(formatNumber(window.to - window.from));
  let seconds = isPlain && !written.fadeout ? secondsOfFrame(past - first, rate) : exact;
  if (written.loop !== undefined) {
    Object.assign(values, { dur: spellTime(line, 'dur', seconds) }, joins);
    return { ...whole, atSeconds, startFrame, frameCount: past - first, values };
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
    if (skip > 0 || written.skip) values.skip = spellTime(line, 'skip', skip);
  }

  const lengthTo = (end: number): number => (seconds * (end - skip)) / used;
  const endsAsWritten =
    keeps.end &&
    !written.rev &&
    written.dur === undefined &&
    Math.abs(lengthTo(endSeconds) * rate - (past - first)) < 0.45;
  if (!endsAsWritten) {
    seconds = Math.min(seconds, lengthTo(sound.frameCount / sound.rate));
    Object.assign(values, { end: null, dur: spellTime(line, 'dur', Math.max(1e-6, seconds)) });
  }
  Object.assign(values, joins);
  return { ...whole, atSeconds, startFrame, frameCount: Math.round(seconds * rate), values };
}
