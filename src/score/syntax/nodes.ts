/** Offsets within one line, from 0; `to` is exclusive. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A token that stands for itself. `text` is exactly as typed. */
export interface Literal extends Span {
  readonly kind: 'number' | 'string' | 'word' | 'stickpoint';
  readonly text: string;
}

/** `name=value`. Names are in lower case. */
export interface Assignment extends Span {
  readonly kind: 'assignment';
  readonly name: string;
  readonly value: Literal;
}

/** `name(item, …)`. */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly items: readonly Item[];
}

export type Item = Literal | Assignment | Call;

/** What an item is called as an argument: `gain` for `gain=2`, `mute` for `mute`. */
export function nameOf(item: Item): string | undefined {
  if (item.kind === 'assignment' || item.kind === 'call') return item.name;
  return item.kind === 'word' ? item.text.toLowerCase() : undefined;
}

export function nameSpanOf(item: Item): Span {
  return { from: item.from, to: item.from + (nameOf(item)?.length ?? item.to - item.from) };
}

/** As typed: `2` for each of `2`, `dur=2` and `fadein(2, trig)`. */
export function firstValueText(item: Item | undefined): string | undefined {
  if (item?.kind === 'call') return firstValueText(item.items[0]);
  return item?.kind === 'assignment' ? item.value.text : item?.text;
}
