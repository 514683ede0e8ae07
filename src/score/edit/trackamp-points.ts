/** Edits to the points of `trackamp` lines. Points are given in seconds of the mix. */
import { type Point, valueAt } from '../curve.ts';
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Score, TrackCurve } from '../score.ts';
import type { Script } from '../script.ts';
import { firstValueText, type Item } from '../syntax/nodes.ts';
import { type Clock, isPlaceText } from '../tempo.ts';
import { callOn, replaceSpan } from './arguments.ts';
import { appendLines, insertLines, removeLines } from './lines.ts';
import { spellGainLike } from './setup.ts';
import { spellMixTime } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

/** The item before a pair, which for the first is the track's number, and then the pair. */
function itemsAround({ line }: TrackCurve, index: number): [before: Item, time: Item, value: Item] {
  return callOn(line).items.slice(2 * index, 2 * index + 3) as [Item, Item, Item];
}

/** A point stays between its neighbours. */
export function limitTrackampPoint(
  { points, offsetSeconds }: TrackCurve,
  index: number,
  { time, value }: Point,
): Point {
  const earliest = points[index - 1]?.time ?? offsetSeconds;
  return {
    time: Math.max(earliest, Math.min(points[index + 1]?.time ?? Infinity, time)),
    value: Math.max(0, Math.min(LIMITS.gain, value)),
  };
}

/** A time spelt as that of one of the curve's points. Points may be less than a frame apart. */
export function spellPointTime(
  curve: TrackCurve,
  index: number,
  seconds: number,
  clock: Clock,
): string {
  const typed = firstValueText(itemsAround(curve, Math.max(0, index))[1]);
  const { tempo } = clock;
  if (tempo && isPlaceText(typed)) return tempo.spell(tempo.beatsAt(seconds), 9);
  return formatNumber(seconds - curve.offsetSeconds, 9);
}

export function moveTrackampPoint(
  score: Score,
  curve: TrackCurve,
  index: number,
  wanted: Point,
): LineEdit[] {
  const { time, value } = limitTrackampPoint(curve, index, wanted);
  const old = curve.points[index] as Point;
  const [, timeItem, valueItem] = itemsAround(curve, index);
  const typed = 'text' in valueItem ? valueItem.text : '';
  const edits: LineEdit[] = [];
  if (time !== old.time) {
    edits.push(replaceSpan(curve.line, timeItem, spellPointTime(curve, index, time, score)));
  }
  if (value !== old.value)
    edits.push(replaceSpan(curve.line, valueItem, spellGainLike(typed, value)));
  return edits;
}

/** The point lies on the curve. It joins the track's last line that starts early enough, or a new one. */
export function addTrackampPoint(
  script: Script,
  score: Score,
  track: number,
  seconds: number,
): LineEdit[] {
  const curve = score.trackCurves.findLast(
    (each) => each.track === track && each.offsetSeconds <= seconds,
  );
  if (!curve) {
    const texts = [`trackamp(${track}, ${spellMixTime(undefined, seconds, 0, score)},1)`];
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
  const { points, line } = curve;
  const index = points.findLastIndex(({ time }) => time <= seconds) + 1;
  const pair = `${spellPointTime(curve, index - 1, seconds, score)},${formatNumber(valueAt(points, seconds), 4)}`;
  const [{ to }, { from } = { from: to }] = itemsAround(curve, index) as [Item, Item?, Item?];
  return [
    index === 0
      ? replaceSpan(line, { from, to: from }, `${pair},`)
      : replaceSpan(line, { from: to, to }, `,${pair}`),
  ];
}

/** The line goes with its last point. */
export function removeTrackampPoint(script: Script, curve: TrackCurve, index: number): LineEdit[] {
  if (curve.points.length === 1) return removeLines(script, [curve.line]);
  const [before, time, value] = itemsAround(curve, index);
  const span =
    index === 0
      ? { from: time.from, to: itemsAround(curve, 1)[1].from }
      : { from: before.to, to: value.to };
  return [replaceSpan(curve.line, span, '')];
}
