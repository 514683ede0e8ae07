/** Edits to the points of `trackamp` lines. Points are given in seconds of the mix. */
import { type Point, valueAt } from '../curve.ts';
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import { offsetAfter } from '../resolve/marks.ts';
import type { Line, Script } from '../script.ts';
import type { Item } from '../syntax/nodes.ts';
import { callOn, replaceSpan } from './arguments.ts';
import { appendLines, insertLines, removeLines } from './lines.ts';
import { spellGainLike } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

export interface Trackamp {
  readonly line: Line;
  readonly track: number;
  readonly offsetSeconds: number;
  readonly points: readonly Point[];
}

export function trackampsOf({ lines }: Script): Trackamp[] {
  const found: Trackamp[] = [];
  let offsetSeconds = 0;
  for (const line of lines) {
    const { statement } = line.content;
    offsetSeconds = offsetAfter(line, offsetSeconds);
    if (statement?.kind !== 'trackamp') continue;
    const points = statement.curve.points.map(({ time, value }) => ({
      time: time + offsetSeconds,
      value,
    }));
    found.push({ line, track: statement.track, offsetSeconds, points });
  }
  return found;
}

/** The item before a pair, which for the first is the track's number, and then the pair. */
function itemsAround({ line }: Trackamp, index: number): [before: Item, time: Item, value: Item] {
  return callOn(line).items.slice(2 * index, 2 * index + 3) as [Item, Item, Item];
}

/** A point stays between its neighbours. */
export function limitTrackampPoint(
  { points, offsetSeconds }: Trackamp,
  index: number,
  { time, value }: Point,
): Point {
  const earliest = points[index - 1]?.time ?? offsetSeconds;
  return {
    time: Math.max(earliest, Math.min(points[index + 1]?.time ?? Infinity, time)),
    value: Math.max(0, Math.min(LIMITS.gain, value)),
  };
}

export function moveTrackampPoint(curve: Trackamp, index: number, wanted: Point): LineEdit[] {
  const { time, value } = limitTrackampPoint(curve, index, wanted);
  const old = curve.points[index] as Point;
  const [, timeItem, valueItem] = itemsAround(curve, index);
  const typed = 'text' in valueItem ? valueItem.text : '';
  const edits: LineEdit[] = [];
  if (time !== old.time) {
    edits.push(replaceSpan(curve.line, timeItem, formatNumber(time - curve.offsetSeconds, 9)));
  }
  if (value !== old.value)
    edits.push(replaceSpan(curve.line, valueItem, spellGainLike(typed, value)));
  return edits;
}

/** The point lies on the curve. It joins the track's last line that starts early enough, or a new one. */
export function addTrackampPoint(script: Script, track: number, seconds: number): LineEdit[] {
  const curve = trackampsOf(script).findLast(
    (each) => each.track === track && each.offsetSeconds <= seconds,
  );
  if (!curve) {
    const texts = [`trackamp(${track}, ${formatNumber(seconds)},1)`];
    const firstShift = script.lines.findIndex(
      ({ content }) =>
        content.statement?.kind === 'offset' || content.statement?.kind === 'addoffset',
    );
    return [
      firstShift < 0
        ? appendLines(script, texts)
        : insertLines(script, script.lines[firstShift - 1], texts),
    ];
  }
  const { points, line, offsetSeconds } = curve;
  const index = points.findLastIndex(({ time }) => time <= seconds) + 1;
  const pair = `${formatNumber(seconds - offsetSeconds, 9)},${formatNumber(valueAt(points, seconds), 4)}`;
  const [{ to }, { from } = { from: to }] = itemsAround(curve, index) as [Item, Item?, Item?];
  return [
    index === 0
      ? replaceSpan(line, { from, to: from }, `${pair},`)
      : replaceSpan(line, { from: to, to }, `,${pair}`),
  ];
}

/** The line goes with its last point. */
export function removeTrackampPoint(script: Script, curve: Trackamp, index: number): LineEdit[] {
  if (curve.points.length === 1) return removeLines(script, [curve.line]);
  const [before, time, value] = itemsAround(curve, index);
  const span =
    index === 0
      ? { from: time.from, to: itemsAround(curve, 1)[1].from }
      : { from: before.to, to: value.to };
  return [replaceSpan(curve.line, span, '')];
}
