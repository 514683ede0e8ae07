/** From time signatures to runs of whole bars. */
import { LIMITS } from '../../score/limits.ts';
import type { TimedEvent } from './read-file.ts';
import { putLast, type Timed } from './timed.ts';

interface Signature extends Timed {
  readonly beatsPerBar: number;
  readonly ticksPerBeat: number;
}

/** Bars of one kind, from the start of the first. */
export interface Meter extends Signature {
  readonly barsBefore: number;
  readonly beatsBefore: number;
}

const MAX_DENOMINATOR = 128;

/** Counts a bar that is cut short in beats, their halves or quarters, or else in equal shares. */
function shortBar(tick: number, ticks: number, ticksPerBeat: number): Signature {
  const beats = ticks / ticksPerBeat;
  const beatsPerBar =
    [beats, beats * 2, beats * 4].find(
      (count) => Number.isInteger(count) && count <= LIMITS.beatsPerBar,
    ) ?? Math.ceil(beats);
  return { tick, beatsPerBar, ticksPerBeat: ticks / beatsPerBar };
}

/** A new signature starts a bar, so one that comes in the middle of a bar cuts it short. */
export function metersOf(
  events: readonly TimedEvent[],
  ticksPerQuarter: number,
  report: Set<string>,
): Meter[] {
  const written: Signature[] = [{ tick: 0, beatsPerBar: 4, ticksPerBeat: ticksPerQuarter }];
  for (const { tick, event } of events) {
    if (event.type !== 'timeSignature') continue;
    const { numerator, denominator } = event;
    const hasBeats = numerator >= 1 && numerator <= LIMITS.beatsPerBar;
    if (hasBeats && denominator >= 1 && denominator <= MAX_DENOMINATOR) {
      const ticksPerBeat = (4 * ticksPerQuarter) / denominator;
      putLast(written, { tick, beatsPerBar: numerator, ticksPerBeat });
    } else report.add(`The time signature ${numerator}/${denominator} is left out.`);
  }

  const whole: Signature[] = [];
  for (const signature of written) {
    const { tick, beatsPerBar, ticksPerBeat } = whole.at(-1) ?? signature;
    const isSame = beatsPerBar === signature.beatsPerBar && ticksPerBeat === signature.ticksPerBeat;
    if (isSame && whole.length > 0) continue;
    const oddTicks = (signature.tick - tick) % (beatsPerBar * ticksPerBeat);
    if (oddTicks > 0) putLast(whole, shortBar(signature.tick - oddTicks, oddTicks, ticksPerBeat));
    whole.push(signature);
  }

  let [barsBefore, beatsBefore] = [0, 0];
  return whole.map((signature, index) => {
    const meter = { ...signature, barsBefore, beatsBefore };
    const ticks = (whole[index + 1] ?? signature).tick - signature.tick;
    const beats = Math.round(ticks / signature.ticksPerBeat);
    barsBefore += beats / signature.beatsPerBar;
    beatsBefore += beats;
    return meter;
  });
}
