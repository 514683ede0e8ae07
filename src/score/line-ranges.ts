import { listOf } from './literals.ts';

/** Inclusive, from 1. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export function isAmong(ranges: readonly LineRange[], line: number): boolean {
  return ranges.some(({ first, last }) => line >= first && line <= last);
}

/** In order, and with those that touch made one. */
export function joinRanges(ranges: readonly LineRange[]): LineRange[] {
  const joined: { first: number; last: number }[] = [];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    const previous = joined.at(-1);
    if (previous && first <= previous.last + 1) previous.last = Math.max(previous.last, last);
    else joined.push({ first, last });
  }
  return joined;
}

export function isOneLine([range, other]: readonly LineRange[]): boolean {
  return !other && range?.first === range?.last;
}

/** `line 4`, `lines 4 to 6 and 9`. */
export function describeLines(ranges: readonly LineRange[]): string {
  const parts = ranges.map(({ first, last }) => (first === last ? first : `${first} to ${last}`));
  return `${isOneLine(ranges) ? 'line' : 'lines'} ${listOf(parts)}`;
}
