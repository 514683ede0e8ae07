import { formatClock } from '../score/literals.ts';
import { QrtError, UsageError } from '../system/errors.ts';
import type { Mix } from './mix.ts';

/** In seconds of the mix. It stops at the mix's end, if that comes before `to`. */
export interface TimeRange {
  readonly from?: number;
  readonly to?: number;
}

/** Throws unless the range has some of the mix in it. */
export function checkRange(mix: Mix, { from = 0, to = Infinity }: TimeRange): void {
  mix.throwIfErrors();
  const { rate, frameCount } = mix.score;
  if (!(from >= 0)) throw new UsageError(`the start must be zero or more, not ${from}`);
  if (!(to > from)) {
    throw new UsageError(
      `the end (${formatClock(to)}) is not after the start (${formatClock(from)})`,
    );
  }
  if (frameCount === 0) throw new QrtError(`${mix.name} has no notes to play`);
  if (Math.round(from * rate) >= frameCount) {
    const end = formatClock(mix.seconds);
    throw new QrtError(`${mix.name} ends at ${end}, so there is nothing from ${formatClock(from)}`);
  }
}

export function framesOf(
  mix: Mix,
  { from = 0, to = Infinity }: TimeRange,
): { firstFrame: number; frameCount: number } {
  checkRange(mix, { from, to });
  const { rate, frameCount } = mix.score;
  const firstFrame = Math.round(from * rate);
  return { firstFrame, frameCount: Math.min(frameCount, Math.round(to * rate)) - firstFrame };
}
