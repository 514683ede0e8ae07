/** From ticks to seconds, and to the places, lengths and tempos that a script writes. */
import type { LengthValue, TimeValue } from '../../score/builder.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber, withThousands } from '../../score/literals.ts';
import { TempoMap } from '../../score/tempo.ts';
import { type Meter, metersOf } from './meters.ts';
import type { MidiFile } from './read-file.ts';
import { inForceAt, putLast, type Timed } from './timed.ts';

type Place = Exclude<TimeValue, number>;

export interface TempoLine {
  readonly bpm: number;
  readonly beats?: number;
  readonly at?: Place;
}

export interface TickClock {
  /** None where times are written in seconds. */
  readonly tempos: readonly TempoLine[];
  secondsAt(tick: number): number;
  place(tick: number): TimeValue;
  length(fromTick: number, toTick: number): LengthValue;
}

interface Pace extends Timed {
  readonly seconds: number;
  readonly secondsPerTick: number;
}

const DEFAULT_QUARTER_SECONDS = 0.5;
const MAX_DECIMALS = 10;
const LENGTH_TOLERANCE_SECONDS = 0.0005;
/** How far the rounding of tempos may move the end of the song. */
const DRIFT_SECONDS = 2e-7;

/** Rounds to the fewest decimals that `isNear` accepts. */
function shortest(value: number, isNear: (rounded: number) => boolean): number {
  for (let decimals = 0; ; decimals++) {
    const rounded = Math.round(value * 10 ** decimals) / 10 ** decimals;
    if (decimals === MAX_DECIMALS || isNear(rounded)) return rounded;
  }
}

function secondsIn(paces: readonly Pace[], tick: number): number {
  const pace = inForceAt(paces, tick);
  return pace.seconds + (tick - pace.tick) * pace.secondsPerTick;
}

function pacesOf({ events }: MidiFile, ticksPerQuarter: number): Pace[] {
  const paces = [
    { tick: 0, seconds: 0, secondsPerTick: DEFAULT_QUARTER_SECONDS / ticksPerQuarter },
  ];
  for (const { tick, event } of events) {
    if (event.type !== 'setTempo') continue;
    const secondsPerTick = event.microsecondsPerBeat / 1e6 / ticksPerQuarter;
    putLast(paces, { tick, seconds: secondsIn(paces, tick), secondsPerTick });
  }
  return paces;
}

function isOnFrame(seconds: number, errorSeconds: number, rate: number): boolean {
  const [frame, error] = [seconds * rate, errorSeconds * rate];
  // Near a frame's edge, the drift could decide; there only the exact time will do.
  const miss = Math.abs(frame + error - Math.round(frame));
  return miss < 0.5 - DRIFT_SECONDS * rate || (miss < 0.5 + 1e-6 && Math.abs(error) < 1e-3);
}

function secondsClock(secondsAt: TickClock['secondsAt'], rate: number): TickClock {
  return {
    tempos: [],
    secondsAt,
    place(tick) {
      const seconds = secondsAt(tick);
      return shortest(seconds, (rounded) => isOnFrame(seconds, rounded - seconds, rate));
    },
    length: (from, to) => Number(formatNumber(secondsAt(to) - secondsAt(from), 3)),
  };
}

function barClock(
  paces: readonly Pace[],
  meters: readonly Meter[],
  endTick: number,
  rate: number,
): TickClock {
  const secondsAt = (tick: number): number => secondsIn(paces, tick);
  const beatSecondsAt = (tick: number): number =>
    inForceAt(paces, tick).secondsPerTick * inForceAt(meters, tick).ticksPerBeat;
  const beatsAt = (tick: number): number => {
    const meter = inForceAt(meters, tick);
    return meter.beatsBefore + (tick - meter.tick) / meter.ticksPerBeat;
  };
  // It only counts bars, so any tempo serves.
  const bars = new TempoMap({ bpm: 60, beatsPerBar: inForceAt(meters, 0).beatsPerBar });
  for (const { barsBefore, beatsPerBar } of meters.slice(1)) {
    bars.add({ bar: barsBefore + 1, beat: 1 }, { bpm: 60, beatsPerBar });
  }
  const placeAt = (tick: number, isNear: (errorSeconds: number) => boolean): Place => {
    const [exact, beatSeconds] = [beatsAt(tick), beatSecondsAt(tick)];
    const beats = shortest(exact, (rounded) => isNear((rounded - exact) * beatSeconds));
    return bars.spell(beats, MAX_DECIMALS) as Place;
  };

  const tempos: TempoLine[] = [];
  const ticks = [...new Set([...paces, ...meters].map(({ tick }) => tick))].sort((a, b) => a - b);
  let last = { bpm: 0, beatsPerBar: 0 };
  for (const tick of ticks) {
    const exact = 60 / beatSecondsAt(tick);
    const tolerance = DRIFT_SECONDS / Math.max(1, secondsAt(endTick));
    const bpm = shortest(exact, (rounded) => Math.abs(rounded / exact - 1) < tolerance);
    const { beatsPerBar } = inForceAt(meters, tick);
    const beats = beatsPerBar === last.beatsPerBar ? undefined : beatsPerBar;
    if (bpm === last.bpm && !beats) continue;
    // An error in the place of a change would move all that follows.
    const at = tick > 0 ? placeAt(tick, (error) => Math.abs(error) < 1e-8) : undefined;
    tempos.push({ bpm, beats, at });
    last = { bpm, beatsPerBar };
  }

  return {
    tempos,
    secondsAt,
    place: (tick) => placeAt(tick, (error) => isOnFrame(secondsAt(tick), error, rate)),
    length(from, to) {
      const exact = beatsAt(to) - beatsAt(from);
      const tolerance = LENGTH_TOLERANCE_SECONDS / Math.max(...[to - 1, to].map(beatSecondsAt));
      return `${shortest(exact, (rounded) => Math.abs(rounded - exact) < tolerance)}b`;
    },
  };
}

function whyNotInBars(tempos: readonly TempoLine[]): string | undefined {
  if (tempos.length > LIMITS.tempos) return `has over ${withThousands(LIMITS.tempos)} changes`;
  if (tempos.every(({ bpm }) => bpm >= LIMITS.minBpm && bpm <= LIMITS.maxBpm)) return undefined;
  return `goes outside ${LIMITS.minBpm} to ${withThousands(LIMITS.maxBpm)} BPM`;
}

/** Places keep their frames at `rate`. Where bars cannot be written, times are in seconds. */
export function clockOf(file: MidiFile, rate: number, report: Set<string>): TickClock {
  const { division, events } = file;
  if ('ticksPerSecond' in division) {
    report.add('The file counts SMPTE frames, so times are in seconds and there are no bars.');
    return secondsClock((tick) => tick / division.ticksPerSecond, rate);
  }
  const clock = barClock(
    pacesOf(file, division.ticksPerQuarter),
    metersOf(events, division.ticksPerQuarter, report),
    events.at(-1)?.tick ?? 0,
    rate,
  );
  const cause = whyNotInBars(clock.tempos);
  if (!cause) return clock;
  report.add(`The tempo map ${cause}, so it is left out and times are in seconds.`);
  return secondsClock(clock.secondsAt, rate);
}
