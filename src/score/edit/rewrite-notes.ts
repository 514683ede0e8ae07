/** Turns notes into pieces, and keeps the rest where they are although they hang on those. */
import { markKey } from '../resolve/marks.ts';
import { TrackLanes } from '../resolve/track-lanes.ts';
import type { Note, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import type { Playnote } from '../statements.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { LikeTracks } from './like-tracks.ts';
import { commentOut, insertLines } from './lines.ts';
import { piecesBetween } from './loop-pieces.ts';
import { editedLine, isRelative, spellTime } from './notes.ts';
import { type Piece, pieceOf, smoothestCut, wholeOf } from './pieces.ts';
import { setSetting } from './setup.ts';
import type { TextEdit } from './text-edit.ts';

export interface Rewriting {
  /** In order of time. None makes the line a comment, and `undefined` keeps the note. */
  readonly piecesOf: (note: Note) => readonly Piece[] | undefined;
  /** Where times go: those of marks, and of notes whose soundfile cannot be read. */
  readonly timeOf?: (seconds: number) => number;
  /** Where the tracks of such notes go; `undefined` for one that is removed. */
  readonly trackOf?: (track: number) => number | undefined;
}

function rewriteUnplaced(
  line: Line,
  written: Playnote,
  offsetSeconds: number,
  { timeOf, trackOf }: Rewriting,
): TextEdit[] {
  if (line.content.problems.length > 0) return [];
  const track = trackOf && written.track !== 'auto' ? trackOf(written.track) : written.track;
  if (track === undefined) return [commentOut(line)];
  const isTimed = !isRelative({ written }) && written.mark === undefined;
  const old = Number(written.at) + offsetSeconds;
  const seconds = (isTimed && timeOf ? timeOf(old) : old) - offsetSeconds;
  return setArguments(line, {
    track: track === written.track ? undefined : String(track),
    at: isTimed && timeOf && timeOf(old) !== old ? spellTime(line, 'at', seconds) : undefined,
  });
}

/** Gives a track to each piece that must stand aside. Returns the edits that set those tracks up. */
function placeAside(
  script: Script,
  score: Score,
  piecesByNote: Map<Note, readonly Piece[]>,
): TextEdit[] {
  const all = [...piecesByNote.values()].flat();
  if (!all.some(({ isAside }) => isAside)) return [];
  const placed = all.filter(({ isAside }) => !isAside);
  const likeTracks = new LikeTracks(score);
  let highest = 0;
  const place = (piece: Piece): Piece => {
    if (!piece.isAside) return piece;
    const meets = ({ startFrame, frameCount }: Piece): boolean =>
      startFrame < piece.startFrame + piece.frameCount &&
      piece.startFrame < startFrame + frameCount;
    const taken = new Set(placed.filter(meets).map(({ track }) => track));
    const track = likeTracks.take(piece.track, (each) => !taken.has(each));
    highest = Math.max(highest, track);
    placed.push({ ...piece, track });
    return { ...piece, track };
  };
  for (const [note, pieces] of piecesByNote) piecesByNote.set(note, pieces.map(place));
  const lacksTracks = highest > (score.setup.tracks?.value ?? Infinity);
  return [...(lacksTracks ? setSetting(script, 'tracks', highest) : []), ...likeTracks.edits];
}

/** `last`, `overlap`, a mark and `auto` stay wherever they still give the right place. */
export function rewriteNotes(script: Script, score: Score, rewriting: Rewriting): TextEdit[] {
  const { rate, notes } = score;
  const { piecesOf, timeOf = (seconds) => seconds } = rewriting;
  const marks = new Map(score.marks.map(({ name, seconds }) => [markKey(name), timeOf(seconds)]));
  const lanes = notes.some(({ written }) => written.track === 'auto') && new TrackLanes(rate);
  const piecesByNote = new Map(
    notes.map((note) => [note, piecesOf(note) ?? [wholeOf(note, rate)]]),
  );
  const edits = placeAside(script, score, piecesByNote);
  /** The end of the previous note, as it was and as it will be. */
  let lastEnd = { old: 0, now: 0 };

  const keepsTrack = (note: Note, { values, ...piece }: Piece): boolean => {
    const { track } = note.written;
    if (!lanes) return track === piece.track;
    const isCut = Object.keys(values).length > 0;
    const lengthSeconds = isCut ? piece.frameCount / rate : note.lengthSeconds;
    const placed = { ...note, ...piece, lengthSeconds };
    const given = track === 'auto' ? lanes.lowestFreeTrack(placed, piece.track) : track;
    lanes.place(placed);
    return given === piece.track;
  };
  const startAsWritten = (note: Note): number | undefined => {
    if (note.written.mark !== undefined) return marks.get(markKey(note.written.mark));
    return note.atSeconds + (isRelative(note) ? (lastEnd.now - lastEnd.old) / rate : 0);
  };
  const rewrite = (note: Note): void => {
    const { line, offsetSeconds } = note;
    const whole = wholeOf(note, rate);
    const pieces = piecesByNote.get(note) ?? [whole];
    const [own = [commentOut(line)], ...others] = pieces.map((piece, index) => {
      const values: Record<string, ArgumentText> = {};
      if (!keepsTrack(note, piece)) values.track = String(piece.track);
      if (index > 0 || Math.round((startAsWritten(note) ?? NaN) * rate) !== piece.startFrame) {
        values.at = spellTime(line, 'at', piece.atSeconds - offsetSeconds);
        values.overlap = null;
      }
      Object.assign(values, piece.values);
      return Object.keys(values).length > 0 ? setArguments(line, values) : [];
    });
    edits.push(...own);
    const texts = others.map((changes) => editedLine(line, changes));
    if (texts.length > 0) edits.push(insertLines(script, line, texts));
    const last = pieces.at(-1);
    const now = last ? last.startFrame + last.frameCount : lastEnd.now;
    lastEnd = { old: whole.startFrame + whole.frameCount, now };
  };

  let next = 0;
  let offsetSeconds = 0;
  for (const line of script.lines) {
    const { statement } = line.content;
    if (statement?.kind === 'offset') offsetSeconds = statement.value;
    else if (statement?.kind === 'addoffset') offsetSeconds += statement.value;
    else if (notes[next]?.line.number === line.number) rewrite(notes[next++] as Note);
    else if (statement?.kind === 'playnote') {
      edits.push(...rewriteUnplaced(line, statement, offsetSeconds, rewriting));
      if (isRelative({ written: statement })) continue;
      const seconds = Number(statement.at) + offsetSeconds;
      lastEnd = { old: 0, now: Math.round((timeOf(seconds) - seconds) * rate) };
    }
  }
  return edits;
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
): TextEdit[] {
  const { rate } = score;
  const frame = Math.round(seconds * rate);
  const chosen = new Set(notes.filter((note) => soundsAcross(note, frame)));
  const piecesOf = (note: Note): Piece[] | undefined => {
    if (!chosen.has(note)) return undefined;
    const cut = smoothestCut(note, frame, rate);
    return [pieceOf(note, 0, cut, rate), ...piecesBetween(note, cut, Infinity, score)];
  };
  return rewriteNotes(script, score, { piecesOf });
}
