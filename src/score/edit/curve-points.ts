/** Edits to the points of a note's curves. Points are given in seconds from its start. */
import { type Curve, fitCurve, type Point, timeMapping, valueAt } from '../curve.ts';
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Note } from '../score.ts';
import type { Playnote } from '../statements.ts';
import type { Call, Item } from '../syntax/nodes.ts';
import type { FilterKind } from '../vocabulary.ts';
import { callOn, findArgument, replaceSpan, setArguments } from './arguments.ts';
import { interpolationOf } from './note-curves.ts';
import { spellGainLike } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

const DECIMALS = 4;

interface CurveRules {
  /** The curve, or the constant that holds without one. */
  readonly read: (written: Playnote) => Curve | number;
  readonly bounds: (written: Playnote) => readonly [least: number, most: number];
}

export const AUDIBLE_HZ = { least: 20, most: 20_000 } as const;

/** A drag keeps to what can be heard, or to what has been typed beyond it. */
function filterRules(kind: FilterKind, unwrittenHz: number): CurveRules {
  const read: CurveRules['read'] = (written) => written[kind] ?? unwrittenHz;
  const bounds: CurveRules['bounds'] = (written) => {
    const curve = read(written);
    const typed = typeof curve === 'number' ? [curve] : curve.points.map(({ value }) => value);
    return [Math.min(AUDIBLE_HZ.least, ...typed), Math.max(AUDIBLE_HZ.most, ...typed)];
  };
  return { read, bounds };
}

/** By the name of the argument. */
const RULES = {
  amp: { read: ({ amp }) => amp ?? 1, bounds: () => [0, LIMITS.gain] },
  gliss: {
    read: ({ gliss }) => gliss ?? 0,
    bounds: ({ transp }) => [-LIMITS.semitones - transp, LIMITS.semitones - transp],
  },
  pan: { read: ({ pan }) => pan, bounds: () => [0, 1] },
  azimuth: {
    read: ({ azimuth }) =>
      azimuth && azimuth.points.length > 1 ? azimuth : (azimuth?.points[0]?.value ?? 0),
    bounds: () => [-LIMITS.degrees, LIMITS.degrees],
  },
  lowpass: filterRules('lowpass', AUDIBLE_HZ.most),
  highpass: filterRules('highpass', AUDIBLE_HZ.least),
  bandpass: filterRules('bandpass', 1000),
} satisfies Record<string, CurveRules>;

export type CurveName = keyof typeof RULES;

/** The points that are written, or the constant that holds without them. */
export function curvePoints(note: Note, name: CurveName): Point[] | number {
  const curve = RULES[name].read(note.written);
  return typeof curve === 'number' ? curve : fitCurve(curve, note.lengthSeconds);
}

function curveOf({ written }: Note, name: CurveName): Curve {
  const curve = RULES[name].read(written);
  return typeof curve === 'number' ? { points: [{ time: 0, value: curve }] } : curve;
}

function itemsOf({ line }: Note, name: CurveName): readonly Item[] {
  return (findArgument(callOn(line), name) as Call).items;
}

function pairAt(note: Note, name: CurveName, index: number): [time: Item, value: Item] {
  const numbers = itemsOf(note, name).filter((item) => item.kind !== 'stickpoint');
  return numbers.slice(2 * index, 2 * index + 2) as [Item, Item];
}

/** The time to write for a point that belongs with point `index`. */
function writtenTime(note: Note, curve: Curve, index: number, seconds: number): number {
  const { origin, scale } = timeMapping(curve, index, note.lengthSeconds);
  return Number(((seconds - origin) / scale).toFixed(DECIMALS));
}

/** A point stays between its neighbours. The points that mark the note's ends keep their times. */
export function limitCurvePoint(
  note: Note,
  index: number,
  { time, value }: Point,
  name: CurveName = 'amp',
): Point {
  const curve = curveOf(note, name);
  const [least, most] = RULES[name].bounds(note.written);
  const points = fitCurve(curve, note.lengthSeconds);
  const next = points[index + 1];
  const isFixed = !next || (index === 0 && curve.stickpoint === undefined);
  const earliest = points[index - 1]?.time ?? 0;
  return {
    time: isFixed ? (points[index] as Point).time : Math.max(earliest, Math.min(next.time, time)),
    value: Math.max(least, Math.min(most, value)),
  };
}

export function moveCurvePoint(
  note: Note,
  index: number,
  wanted: Point,
  name: CurveName = 'amp',
): LineEdit[] {
  const curve = curveOf(note, name);
  const { time, value } = limitCurvePoint(note, index, wanted, name);
  const old = fitCurve(curve, note.lengthSeconds)[index] as Point;
  const [timeItem, valueItem] = pairAt(note, name, index);
  const edits: LineEdit[] = [];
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
    edits.push(
      replaceSpan(
        note.line,
        valueItem,
        name === 'azimuth' ? formatNumber(value) : spellGainLike(typed, value),
      ),
    );
  }
  return edits;
}

/** The point lies on the curve, so that nothing changes until it is moved. */
export function addCurvePoint(note: Note, time: number, name: CurveName = 'amp'): LineEdit[] {
  const curve = curveOf(note, name);
  const points = fitCurve(curve, note.lengthSeconds);
  const spell = (writtenAt: number): string =>
    `${writtenAt},${formatNumber(interpolationOf(name)(points, time), DECIMALS)}`;
  if (points.length === 1) {
    const level = valueAt(points, 0);
    const share = Number(Math.max(0, Math.min(1, time / note.lengthSeconds)).toFixed(DECIMALS));
    return setArguments(note.line, { [name]: `(0,${level},${spell(share)},1,${level})` });
  }
  const index = points.findLastIndex((point) => point.time < time);
  if (index < 0 || (index === points.length - 1 && curve.stickpoint !== points.length)) return [];
  const { to } = pairAt(note, name, index)[1];
  const insert = `,${spell(writtenTime(note, curve, index, time))}`;
  return [replaceSpan(note.line, { from: to, to }, insert)];
}

/** The first and last points stay, since the others' times are measured against them. */
export function removeCurvePoint(note: Note, index: number, name: CurveName = 'amp'): LineEdit[] {
  if (index === 0 || index >= curveOf(note, name).points.length - 1) return [];
  const [timeItem, valueItem] = pairAt(note, name, index);
  const before = itemsOf(note, name).findLast((item) => item.to <= timeItem.from) as Item;
  return [replaceSpan(note.line, { from: before.to, to: valueItem.to }, '')];
}
