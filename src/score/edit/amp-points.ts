/** Edits to the points of a note's `amp` curve. Points are given in seconds from its start. */
import { type Curve, fitCurve, type Point, timeMapping, valueAt } from '../curve.ts';
import { formatNumber } from '../literals.ts';
import type { Note } from '../score.ts';
import type { Call, Item } from '../syntax/nodes.ts';
import { callOn, findArgument, replaceSpan, setArguments } from './arguments.ts';
import { spellGainLike } from './setup.ts';
import type { TextEdit } from './text-edit.ts';

const DECIMALS = 4;

function itemsOf({ line }: Note): readonly Item[] {
  return (findArgument(callOn(line), 'amp') as Call).items;
}

function pairAt(note: Note, index: number): [time: Item, value: Item] {
  const numbers = itemsOf(note).filter((item) => item.kind !== 'stickpoint');
  return numbers.slice(2 * index, 2 * index + 2) as [Item, Item];
}

/** The time to write for a point that belongs with point `index`. */
function writtenTime(note: Note, curve: Curve, index: number, seconds: number): number {
  const { origin, scale } = timeMapping(curve, index, note.lengthSeconds);
  return Number(((seconds - origin) / scale).toFixed(DECIMALS));
}

/** A point stays between its neighbours. The points that mark the note's ends keep their times. */
export function limitAmpPoint(note: Note, index: number, { time, value }: Point): Point {
  const curve = note.written.amp as Curve;
  const points = fitCurve(curve, note.lengthSeconds);
  const next = points[index + 1];
  const isFixed = !next || (index === 0 && curve.stickpoint === undefined);
  const earliest = points[index - 1]?.time ?? 0;
  return {
    time: isFixed ? (points[index] as Point).time : Math.max(earliest, Math.min(next.time, time)),
    value: Math.max(0, value),
  };
}

export function moveAmpPoint(note: Note, index: number, wanted: Point): TextEdit[] {
  const curve = note.written.amp as Curve;
  const { time, value } = limitAmpPoint(note, index, wanted);
  const old = fitCurve(curve, note.lengthSeconds)[index] as Point;
  const [timeItem, valueItem] = pairAt(note, index);
  const edits: TextEdit[] = [];
  if (time !== old.time) {
    // Rounding must not carry a time past its neighbour's, on this side of the stickpoint.
    const before = index === curve.stickpoint ? undefined : curve.points[index - 1];
    const after = index + 1 === curve.stickpoint ? undefined : curve.points[index + 1];
    const rounded = writtenTime(note, curve, index, time);
    const written = Math.max(before?.time ?? -Infinity, Math.min(after?.time ?? Infinity, rounded));
    edits.push(replaceSpan(note.line, timeItem, formatNumber(written, 12)));
  }
  if (value !== old.value) {
    const typed = 'text' in valueItem ? valueItem.text : '';
    edits.push(replaceSpan(note.line, valueItem, spellGainLike(typed, value)));
  }
  return edits;
}

/** The point lies on the curve, so that nothing changes until it is moved. */
export function addAmpPoint(note: Note, time: number): TextEdit[] {
  const curve = note.written.amp;
  const points = curve ? fitCurve(curve, note.lengthSeconds) : [];
  const spell = (writtenAt: number): string =>
    `${writtenAt},${formatNumber(curve ? valueAt(points, time) : 1, DECIMALS)}`;
  if (!curve || points.length === 1) {
    const level = points[0]?.value ?? 1;
    const share = Number((time / note.lengthSeconds).toFixed(DECIMALS));
    return setArguments(note.line, { amp: `(0,${level},${spell(share)},1,${level})` });
  }
  const index = points.findLastIndex((point) => point.time < time);
  if (index < 0 || (index === points.length - 1 && curve.stickpoint !== points.length)) return [];
  const { to } = pairAt(note, index)[1];
  const insert = `,${spell(writtenTime(note, curve, index, time))}`;
  return [replaceSpan(note.line, { from: to, to }, insert)];
}

/** The first and last points stay, since the others' times are measured against them. */
export function removeAmpPoint(note: Note, index: number): TextEdit[] {
  if (index === 0 || index >= (note.written.amp?.points.length ?? 0) - 1) return [];
  const [timeItem, valueItem] = pairAt(note, index);
  const before = itemsOf(note).findLast((item) => item.to <= timeItem.from) as Item;
  return [replaceSpan(note.line, { from: before.to, to: valueItem.to }, '')];
}
