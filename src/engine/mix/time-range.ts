import { formatClock, parseTime } from '../../score/literals.ts';
import { needsTempo } from '../../score/resolve/beats.ts';
import { describeMissingMark, markKey } from '../../score/resolve/marks.ts';
import { parsePlace } from '../../score/tempo.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import type { Mix } from './mix.ts';

/** Seconds of the mix, places as `5|3`, or the names of its marks. It stops at the mix's end, if that comes first. */
export interface TimeRange {
  readonly from?: number | string;
  readonly to?: number | string;
}

export function secondsOf(
  { score: { marks, tempo } }: Mix,
  range: TimeRange,
): { from: number; to: number } {
  const [from = 0, to = Infinity] = [range.from, range.to].map((time) => {
    if (typeof time !== 'string') return time;
    const seconds =
      marks.find(({ name }) => markKey(name) === markKey(time))?.seconds ?? parseTime(time);
    if (seconds !== undefined) return seconds;
    const place = parsePlace(time);
    if (place) {
      if (!tempo) throw new UsageError(needsTempo(`the place ${time}`));
      const fault = tempo.faultOf(place);
      if (fault) throw new UsageError(fault);
      return tempo.secondsOf(place);
    }
    throw new UsageError(
      `a time is seconds, m:ss, h:mm:ss, bar|beat or a mark's name, and ${describeMissingMark(time, marks)}`,
    );
  });
  return { from, to };
}

/** Throws unless the range has some of the mix in it. */
export function checkRange(mix: Mix, range: TimeRange): void {
  mix.throwIfErrors();
  const { from, to } = secondsOf(mix, range);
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

export function framesOf(mix: Mix, range: TimeRange): { firstFrame: number; frameCount: number } {
  checkRange(mix, range);
  const { from, to } = secondsOf(mix, range);
  const { rate, frameCount } = mix.score;
  const firstFrame = Math.round(from * rate);
  return { firstFrame, frameCount: Math.min(frameCount, Math.round(to * rate)) - firstFrame };
}
