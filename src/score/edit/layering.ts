/** Keeps the rule of one note at a time from taking or giving back sound because of an edit. */
import { envelopeGainAt, envelopesOf } from '../envelopes.ts';
import { spanOf } from '../resolve/track-lanes.ts';
import type { Note } from '../score.ts';
import { layersOf } from '../setup.ts';
import { earlierNote, type Intent, type Step } from './change.ts';
import { asPieces, pieceOf, writtenFrames } from './pieces.ts';
import { changeTracks } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

/** Whether it is cut or dropped by a note that it did not overlap before, or loses more. */
function isNewlyCovered(step: Step, note: Note): boolean {
  if (note.displacedByLine === undefined) return false;
  const old = earlierNote(step, note.line.number);
  const oldCover = earlierNote(step, note.displacedByLine);
  if (!old || !oldCover || old.track !== oldCover.track) return true;
  const [oldRate, rate] = [step.before.score.rate, step.after.score.rate];
  const [one, other] = [spanOf(old, oldRate), spanOf(oldCover, oldRate)];
  if (one.endFrame <= other.startFrame || other.endFrame <= one.startFrame) return true;
  const lost = note.lengthSeconds - note.frameCount / rate;
  return lost > old.lengthSeconds - old.frameCount / oldRate + 1.5 / Math.min(rate, oldRate);
}

/** The tracks that the edit needs layered, and the edits of `after` that keep the sound. */
export function layering(
  step: Step,
  edits: readonly LineEdit[],
  { timeOf, joins = [] }: Intent,
): { tracks: number[]; writing: LineEdit[] } {
  const { script, score } = step.after;
  const { rate, setup } = score;
  const oldRate = step.before.score.rate;
  // Each note that is cut or dropped has a warning.
  const isQuiet = score.diagnostics.length + step.before.score.diagnostics.length === 0;
  if (step.stands || isQuiet) return { tracks: [], writing: [] };
  const covered = score.notes.filter((note) => isNewlyCovered(step, note));
  const tracks = [...new Set([...covered, ...joins].map(({ track }) => track))]
    .filter((track) => layersOf(setup, track) === undefined)
    .sort((a, b) => a - b);
  if (tracks.length === 0 && !timeOf) return { tracks, writing: [] };

  const given = new Set(edits.flatMap(({ line, insert }) => (/[\r\n]/.test(insert) ? [] : line)));
  const joined = new Set(joins.map(({ line }) => line.number));
  const freed = new Set(joins.filter(({ displacedByLine = 0 }) => joined.has(displacedByLine)));
  const shortened = score.notes.flatMap((note) => {
    const old = earlierNote(step, note.line.number);
    if (!old || old.frameCount === writtenFrames(old, oldRate) || freed.has(old)) return [];
    const hasLeft = given.has(old.line) && (note.fate === 'whole' || isNewlyCovered(step, note));
    if (note.lengthSeconds !== old.lengthSeconds || (hasLeft && !timeOf)) return [];
    const frameCount = Math.round((old.frameCount * rate) / oldRate);
    return { note, heard: { ...note, fate: old.fate, frameCount } };
  });
  const changed = (timeOf ? shortened : []).filter(
    ({ note, heard }) => heard.fate !== 'whole' && note.frameCount !== heard.frameCount,
  );
  const rewritten = new Set([...tracks, ...changed.map(({ note }) => note.track)]);
  const writing = shortened.flatMap(({ heard }) => {
    // A frame that only rounding took is not missed at the end of a fade.
    const isFaded = envelopeGainAt(envelopesOf(heard, rate), heard.lengthSeconds) < 1e-9;
    if (!rewritten.has(heard.track) || (heard.fate === 'whole' && isFaded)) return [];
    const past = heard.startFrame + heard.frameCount;
    return asPieces(script, heard, heard.frameCount > 0 ? [pieceOf(heard, 0, past, rate)] : []);
  });
  return { tracks, writing: [...changeTracks(script, tracks, { layers: true }), ...writing] };
}
