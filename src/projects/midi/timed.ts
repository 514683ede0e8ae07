import { firstIndexWhere } from '../../score/search.ts';

export interface Timed {
  readonly tick: number;
}

/** The index of what holds at a tick, in a list that starts at tick 0. */
export function indexAt(list: readonly Timed[], tick: number): number {
  return firstIndexWhere(list.length, (index) => (list[index] as Timed).tick > tick) - 1;
}

export const inForceAt = <T extends Timed>(list: readonly T[], tick: number): T =>
  list[indexAt(list, tick)] as T;

/** Adds to the end. Of several at one tick, the last counts. */
export function putLast<T extends Timed>(list: T[], item: T): void {
  if (list.at(-1)?.tick === item.tick) list.pop();
  list.push(item);
}
