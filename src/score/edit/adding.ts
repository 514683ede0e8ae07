/** Edits that add and delete notes. New ones go at the end of the script. */
import { LIMITS } from '../limits.ts';
import type { Note, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { layersOf } from '../setup.ts';
import { partsOfKey } from '../sound-key.ts';
import { type ArgumentText, setArguments, spellCall } from './arguments.ts';
import type { Change } from './change.ts';
import { appendLines, commentOut, replaceLine } from './lines.ts';
import { isRelative, type Move, spellMoved } from './notes.ts';
import { pieceOf } from './pieces.ts';
import { setSetting } from './setup.ts';
import { spellMixTime } from './spelling.ts';
import { editedLine, type LineEdit } from './text-edit.ts';

/** Raises `tracks=` if the lines need more. */
function append(script: Script, { setup }: Score, tracks: number[], texts: string[]): LineEdit[] {
  const highest = tracks.reduce((most, track) => Math.max(most, track), 0);
  if (highest > LIMITS.tracks) throw new RangeError(`The limit is ${LIMITS.tracks} tracks.`);
  const lacksTracks = setup.tracks && setup.tracks.value < highest;
  const raising = lacksTracks ? setSetting(script, 'tracks', highest) : [];
  return texts.length > 0 ? [...raising, appendLines(script, texts)] : [];
}

export interface NewNote {
  readonly snd: number;
  readonly track: number;
  readonly atSeconds: number;
  readonly values?: Readonly<Record<string, ArgumentText>>;
}

export function addNotes(script: Script, score: Score, notes: readonly NewNote[]): LineEdit[] {
  const texts = notes.map(({ snd, track, atSeconds, values }) => {
    const at = spellMixTime(undefined, atSeconds, score.finalOffsetSeconds, score);
    return spellCall('playnote', [], { snd: String(snd), track: String(track), at, ...values });
  });
  return append(
    script,
    score,
    notes.map(({ track }) => track),
    texts,
  );
}

export function addLines(script: Script, texts: readonly string[]): LineEdit[] {
  return [appendLines(script, texts)];
}

/** The table may have changed since a note was copied. */
function rowOf({ written, soundKey }: Note, { setup }: Score): number {
  if (setup.sounds.get(written.snd)?.key === soundKey) return written.snd;
  const row = [...setup.sounds.values()].find((each) => each.key === soundKey);
  if (!row)
    throw new RangeError(`${partsOfKey(soundKey).path} is no longer in the soundfile table.`);
  return row.number;
}

/** The notes may be those of an earlier version. */
export function copyNotes(
  script: Script,
  score: Score,
  notes: readonly Note[],
  move: Move,
): LineEdit[] {
  const tracks = notes.map(({ track }) => track + move.tracks);
  const copied = new Set(notes.map(({ line }) => line.number));
  const texts = notes.flatMap((note, index) => {
    // A note that is copied with the one that cuts it must stay cut, whether or not under layers.
    const staysCut =
      copied.has(note.displacedByLine ?? 0) &&
      layersOf(score.setup, tracks[index] as number) !== false;
    if (staysCut && note.fate === 'dropped') return [];
    const cut = staysCut ? pieceOf(note, 0, Infinity, score.rate).values : {};
    const { line, written, offsetSeconds } = note;
    const isTimed = !isRelative(note) && written.mark === undefined;
    const keepsAt = isTimed && move.seconds === 0 && offsetSeconds === score.finalOffsetSeconds;
    const at = keepsAt ? undefined : spellMoved(note, move, score.finalOffsetSeconds, score);
    const values = { snd: String(rowOf(note, score)), track: String(tracks[index]), at };
    return editedLine(line, setArguments(line, { ...values, overlap: null, ...cut }));
  });
  return append(script, score, tracks, texts);
}

export function deleteNotes(notes: readonly Note[]): LineEdit[] {
  return notes.map(({ line }) => commentOut(line));
}

/** In place of a line or, without one, at the end. */
export function typeLine(script: Script, line: Line | undefined, text: string): Change[] {
  return [line ? replaceLine(line, text) : appendLines(script, [text]), { isTyped: true }];
}
