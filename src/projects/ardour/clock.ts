/** A session's times, in samples, superclocks or beats, and its tempo. */
import { firstIndexWhere } from '../../score/search.ts';
import type { Timeline } from '../timeline.ts';
import { SUPERCLOCKS_PER_SECOND, TICKS_PER_QUARTER } from './format.ts';
import type { Element } from './xml.ts';

interface Tempo {
  readonly seconds: number;
  readonly quarters: number;
  readonly quartersPerSecond: number;
  /** Of the tempo at its end to that at its start. */
  readonly rampRatio: number;
}

const DEFAULT_TEMPO: Tempo = { seconds: 0, quarters: 0, quartersPerSecond: 2, rampRatio: 1 };

/** The last that starts at or before a value, or else the first. */
const indexAt = <Key extends string>(
  list: readonly Record<Key, number>[],
  key: Key,
  value: number,
): number =>
  Math.max(0, firstIndexWhere(list.length, (index) => (list[index]?.[key] ?? 0) > value) - 1);

export class Clock {
  readonly rate: number;
  private readonly superclocksPerSecond: number;
  private readonly sections: readonly Tempo[];
  private readonly meters: readonly { seconds: number; beatsPerBar: number; noteValue: number }[];

  constructor(session: Element) {
    const positive = (owner: Element, name: string, byDefault?: number): number => {
      const value = owner.number(name, byDefault);
      if (value < 1e-3) throw owner.fault(`the ${name} of this ${owner.tag} must be above 0`);
      return value;
    };
    this.rate = positive(session, 'sample-rate');
    const map = session.first('TempoMap');
    this.superclocksPerSecond = map?.number('superclocks-per-second', 0) || SUPERCLOCKS_PER_SECOND;
    const listed = (tag: string): Element[] =>
      map
        ? [...map.all(tag), ...map.all(`${tag}s`, tag)].filter((each) => each.is('active', true))
        : [];
    const secondsOf = (point: Element): number =>
      point.get('sclock')
        ? point.number('sclock') / this.superclocksPerSecond
        : point.number('frame', 0) / this.rate;
    const sections = listed('Tempo').map((tempo): Tempo => {
      const [start, end] = tempo.get('npm')
        ? ['npm', 'enpm']
        : ['beats-per-minute', 'end-beats-per-minute'];
      const perMinute = positive(tempo, start);
      const [whole, ticks = '0'] = tempo.get('quarters')?.split(':') ?? [];
      return {
        seconds: secondsOf(tempo),
        quarters: whole
          ? tempo.numberIn(whole, 'place') + tempo.numberIn(ticks, 'place') / TICKS_PER_QUARTER
          : 4 * tempo.number('pulse', 0),
        quartersPerSecond: ((perMinute / 60) * 4) / positive(tempo, 'note-type', 4),
        rampRatio: positive(tempo, end, perMinute) / perMinute,
      };
    });
    this.sections =
      sections.length > 0 ? sections.sort((a, b) => a.seconds - b.seconds) : [DEFAULT_TEMPO];
    this.meters = listed('Meter')
      .map((meter) => ({
        seconds: secondsOf(meter),
        beatsPerBar: meter.number('divisions-per-bar', 4),
        noteValue: meter.number('note-value', meter.number('note-type', 4)),
      }))
      .sort((a, b) => a.seconds - b.seconds);
  }

  /** The section at an index, and the lengths of its ramp if it has one. */
  private section(index: number): Tempo & { ramp?: { seconds: number; quarters: number } } {
    const [tempo, next] = [this.sections[index] as Tempo, this.sections[index + 1]];
    if (
      !next ||
      tempo.rampRatio === 1 ||
      next.seconds <= tempo.seconds ||
      next.quarters <= tempo.quarters
    )
      return tempo;
    return {
      ...tempo,
      ramp: { seconds: next.seconds - tempo.seconds, quarters: next.quarters - tempo.quarters },
    };
  }

  /** In a ramp, the tempo grows exponentially with time. */
  private secondsAt(place: number): number {
    const { seconds, quarters, quartersPerSecond, rampRatio, ramp } = this.section(
      indexAt(this.sections, 'quarters', place),
    );
    if (!ramp || place < quarters) return seconds + (place - quarters) / quartersPerSecond;
    return (
      seconds +
      (ramp.seconds * Math.log1p(((rampRatio - 1) * (place - quarters)) / ramp.quarters)) /
        Math.log(rampRatio)
    );
  }

  private quartersAt(time: number): number {
    const { seconds, quarters, quartersPerSecond, rampRatio, ramp } = this.section(
      indexAt(this.sections, 'seconds', time),
    );
    if (!ramp) return quarters + (time - seconds) * quartersPerSecond;
    return (
      quarters +
      (ramp.quarters * (rampRatio ** ((time - seconds) / ramp.seconds) - 1)) / (rampRatio - 1)
    );
  }

  /** A time that `owner` holds. What a count of beats lasts depends on where it is counted from. */
  seconds(owner: Element, text: string | undefined, what: string, fromSeconds = 0): number {
    if (text?.[0] === 'a') return owner.numberIn(text.slice(1), what) / this.superclocksPerSecond;
    if (text?.[0] !== 'b') return owner.numberIn(text, what) / this.rate;
    const quarters = owner.numberIn(text.slice(1), what) / TICKS_PER_QUARTER;
    return this.secondsAt(this.quartersAt(fromSeconds) + quarters) - fromSeconds;
  }

  get hasRamps(): boolean {
    return this.sections.some((_, index) => this.section(index).ramp);
  }

  /** A ramp gives its mean, so that the bars after it stay in place. */
  get tempos(): Timeline['tempos'] {
    const times = new Set([0, ...[...this.sections, ...this.meters].map(({ seconds }) => seconds)]);
    return [...times]
      .sort((a, b) => a - b)
      .map((seconds) => {
        const { quartersPerSecond, ramp } = this.section(
          indexAt(this.sections, 'seconds', seconds),
        );
        const { beatsPerBar = 4, noteValue = 4 } =
          this.meters[indexAt(this.meters, 'seconds', seconds)] ?? {};
        const mean = ramp ? ramp.quarters / ramp.seconds : quartersPerSecond;
        return { seconds, bpm: (60 * mean * noteValue) / 4, beatsPerBar };
      });
  }
}
