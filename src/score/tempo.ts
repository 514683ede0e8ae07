/** Bars and beats, to and from seconds. Beats are counted from 0 at the start of the mix. */
import { formatNumber, parseNumber } from './literals.ts';
import { firstIndexWhere } from './search.ts';

/** Both count from 1. */
export interface Place {
  readonly bar: number;
  readonly beat: number;
}

/** Seconds, which the offset shifts, or a place, which it does not. */
export type MixTime = number | Place;

export interface TempoChange {
  readonly bpm: number;
  /** Absent where it carries on. */
  readonly beatsPerBar?: number;
}

/** From one change to the next. */
export interface TempoSection extends Required<TempoChange>, Place {
  readonly beats: number;
  readonly seconds: number;
}

export const DEFAULT_BEATS_PER_BAR = 4;
/** Every step of every grid is a multiple of one of so many parts of a beat. */
const GRID_PARTS = 24;
/** Six decimals of a beat miss a third by less. */
const HAIR_BEATS = 1.5e-6;

export const nearestOnGrid = (beats: number): number => Math.round(beats * GRID_PARTS) / GRID_PARTS;
export const isOnGrid = (beats: number): boolean =>
  Math.abs(nearestOnGrid(beats) - beats) < HAIR_BEATS;
/** Takes off the error of a written third, or of a trip through seconds. */
export const tidyBeats = (beats: number): number =>
  isOnGrid(beats) ? nearestOnGrid(beats) : beats;

/** `5|3.5`. */
export function parsePlace(text: string): Place | undefined {
  const [, bar = 0, beat = 0] = /^\s*(\d{1,9})\s*\|\s*(\d+(?:\.\d*)?)\s*$/.exec(text) ?? [];
  return +bar >= 1 && +beat >= 1 ? { bar: +bar, beat: +beat } : undefined;
}

export function formatPlace({ bar, beat }: Place, decimals = 6): string {
  return `${bar}|${formatNumber(beat, decimals)}`;
}

export const isPlaceText = (text = ''): boolean => text.includes('|') && /\d\s*\|/.test(text);
export const isBeatsText = (text = ''): boolean => /[\d.]\s?b\s*$/i.test(text);

/** `2b`. */
export function parseBeats(text: string): number | undefined {
  return isBeatsText(text) ? parseNumber(text.trim().slice(0, -1)) : undefined;
}

export class TempoMap {
  readonly sections: TempoSection[];

  constructor({ bpm, beatsPerBar = DEFAULT_BEATS_PER_BAR }: TempoChange) {
    this.sections = [{ bpm, beatsPerBar, bar: 1, beat: 1, beats: 0, seconds: 0 }];
  }

  /** It must come after all the others, and at a bar's start if it changes the beats of a bar. */
  add(place: Place, change: TempoChange): void {
    const beats = this.beatsOf(place);
    const { bpm, beatsPerBar = this.beatsInBar(place.bar) } = change;
    this.sections.push({ bpm, beatsPerBar, ...place, beats, seconds: this.secondsAt(beats) });
  }

  private lastWhere(isReached: (section: TempoSection) => boolean): TempoSection {
    const { sections } = this;
    const next = firstIndexWhere(sections.length, (at) => !isReached(sections[at] as TempoSection));
    return sections[Math.max(0, next - 1)] as TempoSection;
  }

  sectionAt(seconds: number): TempoSection {
    return this.lastWhere((section) => section.seconds <= seconds + 1e-9);
  }

  beatsInBar(bar: number): number {
    return this.lastWhere((section) => section.bar <= bar).beatsPerBar;
  }

  /** Why there is no such place, if there is none. */
  faultOf(place: Place): string | undefined {
    const count = this.beatsInBar(place.bar);
    if (place.beat < count + 1) return undefined;
    return `there is no ${formatPlace(place)}: bar ${place.bar} has ${count} beat${count > 1 ? 's' : ''}`;
  }

  beatsOf({ bar, beat }: Place): number {
    const from = this.lastWhere((section) => section.bar <= bar);
    return tidyBeats(from.beats + (bar - from.bar) * from.beatsPerBar + (beat - from.beat));
  }

  secondsAt(beats: number): number {
    const from = this.lastWhere((section) => section.beats <= beats);
    return from.seconds + ((beats - from.beats) * 60) / from.bpm;
  }

  secondsOf(place: Place): number {
    return this.secondsAt(this.beatsOf(place));
  }

  beatsAt(seconds: number): number {
    const from = this.sectionAt(seconds);
    return tidyBeats(from.beats + ((seconds - from.seconds) * from.bpm) / 60);
  }

  /** Rounded to so many decimals of a beat, which may take it into the next bar. */
  placeOf(beats: number, decimals = 6): Place {
    const rounded = Math.max(0, Number(beats.toFixed(decimals)));
    const from = this.lastWhere((section) => section.beats <= rounded);
    const sinceBar = rounded - Math.round(from.beats - (from.beat - 1));
    const bars = Math.floor(sinceBar / from.beatsPerBar);
    const beat = Number((1 + sinceBar - bars * from.beatsPerBar).toFixed(decimals));
    return { bar: from.bar + bars, beat };
  }

  /** As `5|3`. */
  spell(beats: number, decimals = 6): string {
    return formatPlace(this.placeOf(beats, decimals), decimals);
  }

  /** How long so many beats last from a time on or, if they are negative, up to it. */
  lengthOf(beats: number, fromSeconds: number): number {
    return this.secondsAt(this.beatsAt(fromSeconds) + beats) - fromSeconds;
  }

  beatsBetween(fromSeconds: number, toSeconds: number): number {
    return tidyBeats(this.beatsAt(toSeconds) - this.beatsAt(fromSeconds));
  }

  /** The nearest line of a grid, whose steps count from each bar's start. */
  nearestStep(beats: number, step: number | 'bar'): number {
    const { bar } = this.placeOf(beats);
    const [start, count] = [this.beatsOf({ bar, beat: 1 }), this.beatsInBar(bar)];
    const size = step === 'bar' ? count : step;
    return tidyBeats(start + Math.min(count, Math.round((beats - start) / size) * size));
  }
}

/** What the times of a mix are counted in. */
export interface Clock {
  readonly rate: number;
  readonly tempo?: TempoMap;
}
