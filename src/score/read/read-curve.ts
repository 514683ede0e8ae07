import type { Curve, Point } from '../curve.ts';
import type { Problem } from '../diagnostics.ts';
import type { TrackampStatement } from '../statements.ts';
import { type Call, firstValueText, type Item, type Span } from '../syntax/nodes.ts';
import { decimalCommaMessage } from '../syntax/parse-line.ts';
import { isPlaceText } from '../tempo.ts';
import { readValue } from './argument-reader.ts';
import { curveTime, gain, mixTime, type ValueType } from './value-types.ts';

/**
 * Advice for a list that is already known to be wrong. Commas separate its numbers, so one
 * that was meant as a decimal comma cannot be told for certain.
 */
export function decimalCommaAdvice(items: readonly Item[]): string {
  const suspects = items.flatMap((item, index) => {
    const next = items[index + 1];
    if (item.kind !== 'number' || next?.kind !== 'number' || next.from !== item.to + 1) return [];
    const couldBeOne = decimalCommaMessage(item.text, next.text) && Number(next.text) !== 0;
    return couldBeOne ? [[item.text, next.text] as const] : [];
  });
  const suspect = suspects.find(([whole, rest]) => whole === '0' && rest !== '1') ?? suspects[0];
  if (!suspect) return '';
  return `; if ${suspect.join(',')} has a decimal comma, write ${suspect.join('.')}`;
}

const MOST_REMEMBERED = 1000;
const remembered = new Map<string, Curve>();

/** For a note's own curves. Most scores have few shapes and use them often, so they are shared. */
export function readNoteCurve(
  call: Call,
  line: string,
  valueType: ValueType<number>,
  problems: Problem[],
): Curve | undefined {
  const text = line.slice(call.from, call.to);
  const known = remembered.get(text);
  if (known) return known;
  const curve = readCurve(call, 0, valueType, problems);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  if (curve) remembered.set(text, curve);
  return curve;
}

/** Whether places are in order shows only with the tempo. */
export function readTrackPoints(
  call: Call,
  problems: Problem[],
): TrackampStatement['points'] | undefined {
  const [, ...items] = call.items;
  if (items.length % 2 === 1 || !items.some((item) => isPlaceText(firstValueText(item)))) {
    return readCurve(call, 1, gain, problems)?.points;
  }
  const points = Array.from({ length: items.length / 2 }, (_, pair) => ({
    time: readValue(items[2 * pair] as Item, 'a time in trackamp', mixTime, problems) ?? 0,
    value: readValue(items[2 * pair + 1] as Item, 'a value in trackamp', gain, problems) ?? 0,
  }));
  return problems.length === 0 ? points : undefined;
}

/** Reads the items of `call` from `firstIndex` on as time,value pairs. */
export function readCurve(
  call: Call,
  firstIndex: number,
  valueType: ValueType<number>,
  problems: Problem[],
): Curve | undefined {
  const items = call.items.slice(firstIndex);
  const problemCount = problems.length;
  const complain = ({ from, to }: Span, message: string): undefined => {
    problems.push({ from, to, message });
    return undefined;
  };

  const fused = call.name !== 'trackamp' && items.find((item) => isPlaceText(firstValueText(item)));
  if (fused) return complain(fused, `missing "," before "|"; a note's curve takes no places`);
  const [stick, secondStick] = items.filter((item) => item.kind === 'stickpoint');
  if (secondStick) return complain(secondStick, 'a curve can have only one stickpoint');
  const numbers = stick ? items.filter((item) => item !== stick) : items;
  if (numbers.length === 0) return complain(call, `${call.name} needs a time and a value`);
  if (numbers.length % 2 === 1) {
    const fault = `${call.name} takes time,value pairs, but has an odd number of values`;
    return complain(call, `${fault} (${numbers.length})${decimalCommaAdvice(items)}`);
  }
  const stickpoint = stick && items.indexOf(stick) / 2;
  if (stick && !Number.isInteger(stickpoint)) {
    return complain(stick, 'a stickpoint goes between pairs, not between a time and its value');
  }

  const timeName = `a time in ${call.name}`;
  const valueName = `a value in ${call.name}`;
  const points: Point[] = [];
  let previousTime = -Infinity;
  for (let index = 0; index < numbers.length; index += 2) {
    const timeItem = numbers[index] as Item;
    const time = readValue(timeItem, timeName, curveTime, problems);
    const value = readValue(numbers[index + 1] as Item, valueName, valueType, problems) ?? 0;
    // The two parts are measured from opposite ends of the note, so each has its own clock.
    if (points.length === stickpoint) previousTime = -Infinity;
    if (time !== undefined && time < previousTime) {
      const fault = `times in ${call.name} must not fall, but ${time} follows ${previousTime}`;
      complain(timeItem, fault + decimalCommaAdvice(items));
    } else if (time !== undefined && time < 0 && points.length < (stickpoint ?? 0)) {
      complain(
        timeItem,
        'a time before a stickpoint counts from the start, and cannot be negative',
      );
    }
    previousTime = time ?? previousTime;
    points.push({ time: previousTime, value });
  }
  // An array that has grown keeps room for more, and its copy does not.
  return problems.length === problemCount ? { points: points.slice(), stickpoint } : undefined;
}
