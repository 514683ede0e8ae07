/** Inserts and removes time across all tracks. */
import { valueAt, valueBefore } from '../curve.ts';
import { formatNumber } from '../literals.ts';
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import { firstValueText, type Item } from '../syntax/nodes.ts';
import { type Clock, isOnGrid, isPlaceText, nearestOnGrid, type TempoMap } from '../tempo.ts';
import { callOn, replaceSpan, setArguments } from './arguments.ts';
import { cdTracksInOrder, spellIndices } from './cd-tracks.ts';
import type { Change } from './change.ts';
import { commentOut } from './lines.ts';
import { piecesBetween } from './loop-pieces.ts';
import { asPieces, pieceOf } from './pieces.ts';
import { spellMixTime, spellStart, spellTime, spellTimeLike } from './spelling.ts';
import { type Retimed, spliceTempo } from './tempo.ts';
import type { LineEdit } from './text-edit.ts';

/** What lies between `from` and `to` goes, and what came at `to` comes at `resumes`. In frames. */
interface Splice extends Clock {
  readonly from: number;
  readonly to: number;
  readonly resumes: number;
  /** As it was; `tempo` is as it will be. */
  readonly oldTempo?: TempoMap;
  /** Set if what comes later moves by steps of the grid, which need not be whole frames. */
  readonly shiftBeats?: number;
}

/** The line of the grid that a time only misses by having been rounded to frames, if any. */
function gridNear({ rate, tempo }: Clock, seconds: number): number | undefined {
  const onGrid = tempo?.secondsAt(nearestOnGrid(tempo.beatsAt(seconds)));
  return Math.abs((onGrid ?? NaN) - seconds) * rate < 1.01 ? onGrid : undefined;
}

function timeAfter(splice: Splice, seconds: number, isPlace = false): number {
  const { from, to, resumes, rate, oldTempo, tempo, shiftBeats } = splice;
  const frame = Math.round(seconds * rate);
  if (frame < to) return frame > from ? from / rate : seconds;
  const later = Math.max(0, seconds + (resumes - to) / rate);
  if (oldTempo && tempo && shiftBeats !== undefined && isPlace) {
    const onGrid = gridNear({ rate, tempo: oldTempo }, seconds);
    return tempo.secondsAt(Math.max(0, oldTempo.beatsAt(onGrid ?? seconds) + shiftBeats));
  }
  // A time half way between two frames may now round the other way.
  return Math.round(later * rate) === frame + resumes - to ? later : (frame + resumes - to) / rate;
}

/** Only notes that sound in the splice are rewritten; the rest go where `timeAfter` says. */
function spliceNote(script: Script, score: Score, note: Note, splice: Splice): LineEdit[] {
  const { from, to, rate } = splice;
  const heardEnd = note.startFrame + note.frameCount;
  if (note.startFrame >= to || (heardEnd <= from && note.startFrame < from)) return [];
  const later = heardEnd > to ? piecesBetween(note, to, Infinity, score) : [];
  const pieces = [
    ...(note.startFrame < from ? [pieceOf(note, 0, from, rate)] : []),
    ...later.map(({ atSeconds, values }) => ({
      atSeconds: timeAfter(splice, atSeconds, typeof note.written.at === 'object'),
      values,
    })),
  ];
  return asPieces(script, note, pieces, splice);
}

function spliceMarks({ marks }: Score, splice: Splice): LineEdit[] {
  return marks.flatMap(({ line, seconds, offsetSeconds }) => {
    const item = callOn(line).items[0] as Item;
    const time = timeAfter(splice, seconds, isPlaceText(firstValueText(item)));
    if (time === seconds) return [];
    return replaceSpan(line, item, spellMixTime(firstValueText(item), time, offsetSeconds, splice));
  });
}

/** One that starts the disc stays there, and one that is left no time goes. */
function spliceCdTracks(score: Score, splice: Splice): LineEdit[] {
  const startAfter = (at: number): number =>
    at === 0 ? 0 : timeAfter(splice, at, gridNear(score, at) !== undefined);
  const isSame = (a: number, b: number): boolean => Math.abs(a - b) * splice.rate < 1;
  return cdTracksInOrder(score).flatMap((track, place, all) => {
    const { line, at, mark, pregap, index, offsetSeconds } = track;
    const start = startAfter(at);
    const next = all[place + 1];
    if (next && next.at > at && isSame(startAfter(next.at), start)) return commentOut(line);
    const gap = pregap > 0 ? start - startAfter(at - pregap) : 0;
    const indices = index
      .map((time) => timeAfter(splice, time))
      .filter((time, each, times) => !isSame(time, times[each - 1] ?? start));
    const keepsAt = start === at || mark !== undefined;
    return setArguments(line, {
      at: keepsAt ? undefined : spellStart(line, start, offsetSeconds, splice),
      pregap: isSame(gap, pregap) ? undefined : spellTime(line, 'pregap', gap),
      index: String(indices) === String(index) ? undefined : spellIndices(track, indices, splice),
    });
  });
}

/** A curve gets a point on each side of the join, so that its slopes stay as they were. */
function spliceTrackCurves({ trackCurves }: Score, splice: Splice): LineEdit[] {
  const { rate, tempo } = splice;
  const [from, to, resumes] = [splice.from / rate, splice.to / rate, splice.resumes / rate];
  return trackCurves.flatMap(({ line, points, offsetSeconds }) => {
    if (points.every(({ time }) => time < from)) return [];
    const items = callOn(line).items.slice(1);
    const spell = (item: Item, seconds: number): string => {
      const typed = firstValueText(item);
      if (!tempo || !isPlaceText(typed)) return spellTimeLike(typed, seconds - offsetSeconds);
      return tempo.spell(tempo.beatsAt(gridNear(splice, seconds) ?? seconds));
    };
    const firstMoved = points.findIndex(({ time }) => time >= from);
    const isAllLater = points.every(({ time }) => time > to);
    const later = points.findIndex(({ time }) => time > to);
    const firstKept = later < 0 ? points.length : later;
    const edits = points.slice(firstKept).map(({ time }, index) => {
      const item = items[2 * (firstKept + index)] as Item;
      return replaceSpan(line, item, spell(item, time + resumes - to));
    });
    if (isAllLater) return edits;
    const first = items[2 * firstMoved] as Item;
    const join = [
      `${spell(first, from)},${formatNumber(valueBefore(points, from))}`,
      `${spell(first, resumes)},${formatNumber(valueAt(points, to))}`,
    ];
    const { from: start } = first;
    const replaces = firstKept > firstMoved;
    const end = replaces ? (items[2 * firstKept - 1] as Item).to : start;
    const text = [...new Set(join)].join(', ') + (replaces ? '' : ', ');
    return [replaceSpan(line, { from: start, to: end }, text), ...edits];
  });
}

/** Changes of tempo go with the music. Inserted time has the tempo of what comes before it. */
function retime(
  script: Script,
  score: Score,
  tempo: TempoMap,
  { from, to, resumes, rate }: Splice,
): Retimed & Pick<Splice, 'shiftBeats'> {
  const beatsAt = (frame: number): number =>
    tempo.beatsAt(gridNear(score, frame / rate) ?? frame / rate);
  const beatsPerFrame = tempo.sectionAt((from - 1) / rate).bpm / 60 / rate;
  const added = (resumes - from) * beatsPerFrame;
  const isWhole = Math.abs(nearestOnGrid(added) - added) < beatsPerFrame;
  const first = beatsAt(from);
  const [last, next] = [beatsAt(to), first + (isWhole ? nearestOnGrid(added) : added)];
  const shiftBeats = isOnGrid(next - last) ? nearestOnGrid(next - last) : undefined;
  return { ...spliceTempo(script, score, first, last, next), shiftBeats };
}

function spliceTime(script: Script, score: Score, frames: Splice): Change[] {
  const { from, to, resumes, rate } = frames;
  if (to === resumes) return [];
  requireNoFaultyLine(script);
  const oldTempo = score.tempo;
  const { tempo, shiftBeats, edits = [] } = oldTempo ? retime(script, score, oldTempo, frames) : {};
  const splice = { from, to, resumes, rate, tempo, oldTempo, shiftBeats };
  return [
    ...edits,
    ...score.notes.flatMap((note) => spliceNote(script, score, note, splice)),
    ...spliceMarks(score, splice),
    ...spliceCdTracks(score, splice),
    ...spliceTrackCurves(score, splice),
    { timeOf: (seconds, isPlace) => timeAfter(splice, seconds, isPlace) },
  ];
}

/** A line that cannot be read would be left behind by an edit of the whole piece. */
export function requireNoFaultyLine({ lines }: Script): void {
  const faulty = lines.find(({ content }) => content.problems.length > 0);
  if (faulty) throw new RangeError(`line ${faulty.number} has an error; mend that first`);
}

/** Notes that sound at `atSeconds` are split there. */
export function insertTime(
  script: Script,
  score: Score,
  atSeconds: number,
  lengthSeconds: number,
): Change[] {
  const { rate } = score;
  const from = Math.round(atSeconds * rate);
  const resumes = from + Math.round(lengthSeconds * rate);
  return spliceTime(script, score, { from, to: from, resumes, rate });
}

/** Notes within it become comments, and marks within it go to its start. */
export function removeTime(
  script: Script,
  score: Score,
  atSeconds: number,
  lengthSeconds: number,
): Change[] {
  const { rate } = score;
  const from = Math.round(atSeconds * rate);
  const to = from + Math.round(lengthSeconds * rate);
  return spliceTime(script, score, { from, to, resumes: from, rate });
}
