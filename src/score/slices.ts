/** From a recording's attacks to the slices between them. */

/** In seconds of a soundfile. */
export interface SourcePiece {
  readonly start: number;
  readonly end: number;
}

export interface Attack {
  readonly seconds: number;
  /** How much the spectrum rises there, in decibels. */
  readonly rise: number;
}

export const DEFAULT_SENSITIVITY = 50;
const SHORTEST_SLICE_SECONDS = 0.03;

/** The least rise that counts: from 24 dB at a sensitivity of 0, to 1.5 dB at 100. */
export function leastRise(sensitivity: number): number {
  return 24 / 2 ** (sensitivity / 25);
}

/** They fill the range. Cuts fall whole frames at `rate` from its start, so that notes abut. */
export function sliceAtAttacks(
  attacks: readonly Attack[],
  range: SourcePiece,
  sensitivity: number,
  rate: number,
): SourcePiece[] {
  const least = leastRise(sensitivity);
  const starts = [range.start];
  for (const { seconds, rise } of attacks) {
    const room = Math.min(seconds - (starts.at(-1) as number), range.end - seconds);
    if (rise < least || room < SHORTEST_SLICE_SECONDS) continue;
    starts.push(range.start + Math.round((seconds - range.start) * rate) / rate);
  }
  return starts.map((start, place) => ({ start, end: starts[place + 1] ?? range.end }));
}
