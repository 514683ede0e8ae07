/** Ends a command of the virtual drive with sense data. */
export class Refusal {
  constructor(readonly sense: number) {}
}

export function demand(condition: unknown, sense: number): asserts condition {
  if (!condition) throw new Refusal(sense);
}
