/** Inserts and removes time across all tracks. */
import { valueAt } from '../curve.ts';
import { formatNumber } from '../literals.ts';
import type { Note, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import type { Item } from '../syntax/nodes.ts';
import { callOn, replaceSpan, setArguments } from './arguments.ts';
import { cdTracksInOrder } from './cd-tracks.ts';
import type { Change } from './change.ts';
import { commentOut } from './lines.ts';
import { piecesBetween } from './loop-pieces.ts';
import { valueBefore } from './note-curves.ts';
import { spellTime, spellTimeLike } from './notes.ts';
import { asPieces, pieceOf } from './pieces.ts';
import type { LineEdit } from './text-edit.ts';
import { trackampsOf } from './trackamp-points.ts';

/** What lies between `from` and `to` goes, and what came at `to` comes at `resumes`. In frames. */
interface Splice {
  readonly from: number;
  readonly to: number;
  readonly resumes: number;
  readonly rate: number;
}

function timeAfter({ from, to, resumes, rate }: Splice, seconds: number): number {
  const frame = Math.round(seconds * rate);
  if (frame < to) return frame > from ? from / rate : seconds;
  const later = Math.max(0, seconds + (resumes - to) / rate);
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
    ...later.map(({ atSeconds, values }) => ({ atSeconds: timeAfter(splice, atSeconds), values })),
  ];
  return asPieces(script, note, pieces, rate);
}

function moveTime(line: Line, item: Item, offsetSeconds: number, seconds: number): LineEdit {
  const typed = line.content.text.slice(item.from, item.to);
  return replaceSpan(line, item, spellTimeLike(typed, seconds - offsetSeconds));
}

function spliceMarks({ marks }: Score, splice: Splice): LineEdit[] {
  return marks.flatMap(({ line, seconds, offsetSeconds }) => {
    const time = timeAfter(splice, seconds);
    if (time === seconds) return [];
    return moveTime(line, callOn(line).items[0] as Item, offsetSeconds, time);
  });
}

/** One that starts the disc stays there, and one that is left no time goes. */
function spliceCdTracks(score: Score, splice: Splice): LineEdit[] {
  const startAfter = (at: number): number => (at === 0 ? 0 : timeAfter(splice, at));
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
    const list = indices.map((time) => formatNumber(time - offsetSeconds)).join(', ');
    const keepsAt = start === at || mark !== undefined;
    return setArguments(line, {
      at: keepsAt ? undefined : spellTime(line, 'at', start - offsetSeconds),
      pregap: isSame(gap, pregap) ? undefined : spellTime(line, 'pregap', gap),
      index: String(indices) === String(index) ? undefined : list ? `(${list})` : null,
    });
  });
}

/** A curve gets a point on each side of the join, so that its slopes stay as they were. */
function spliceTrackCurves(script: Script, splice: Splice): LineEdit[] {
  const { rate } = splice;
  const [from, to, resumes] = [splice.from / rate, splice.to / rate, splice.resumes / rate];
  return trackampsOf(script).flatMap(({ line, points, offsetSeconds }) => {
    if (points.every(({ time }) => time < from)) return [];
    const items = callOn(line).items.slice(1);
    const firstMoved = points.findIndex(({ time }) => time >= from);
    const isAllLater = points.every(({ time }) => time > to);
    const later = points.findIndex(({ time }) => time > to);
    const firstKept = later < 0 ? points.length : later;
    const edits = points.slice(firstKept).map(({ time }, index) => {
      const item = items[2 * (firstKept + index)] as Item;
      return moveTime(line, item, offsetSeconds, time + resumes - to);
    });
    if (isAllLater) return edits;
    const join = [
      [from - offsetSeconds, valueBefore(points, from)],
      [resumes - offsetSeconds, valueAt(points, to)],
    ].map((pair) => pair.map((number) => formatNumber(number)).join(','));
    const { from: start } = items[2 * firstMoved] as Item;
    const replaces = firstKept > firstMoved;
    const end = replaces ? (items[2 * firstKept - 1] as Item).to : start;
    const text = [...new Set(join)].join(', ') + (replaces ? '' : ', ');
    return [replaceSpan(line, { from: start, to: end }, text), ...edits];
  });
}

function spliceTime(script: Script, score: Score, splice: Splice): Change[] {
  if (splice.to === splice.resumes) return [];
  requireNoFaultyLine(script);
  return [
    ...score.notes.flatMap((note) => spliceNote(script, score, note, splice)),
    ...spliceMarks(score, splice),
    ...spliceCdTracks(score, splice),
    ...spliceTrackCurves(script, splice),
    { timeOf: (seconds) => timeAfter(splice, seconds) },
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
