import { spellArgument } from './edit/arguments.ts';
import { formatString } from './literals.ts';
import type { CdText, Room } from './statements.ts';
import { isBeatsText, parsePlace } from './tempo.ts';
import type { FadeShape } from './vocabulary.ts';

/** Time,value pairs, with at most one `'|'` as the stickpoint. */
export type CurveValues = readonly (number | '|')[];
/** A factor, or decibels as `'-6dB'`. */
export type GainValue = number | `${number}dB`;
/** Seconds, or a bar and a beat as `'5|3'`. */
export type TimeValue = number | `${number}|${number}`;
/** Seconds, or beats as `'2b'`. */
export type LengthValue = number | `${number}b`;
export type FadeValue = LengthValue | readonly [length: LengthValue, shape: FadeShape];

/** Filters, in hertz, and the send to the reverb. */
export interface EffectArguments<Hertz = number> {
  readonly lowpass?: Hertz;
  readonly highpass?: Hertz;
  readonly bandpass?: Hertz;
  readonly q?: number;
  /** A frequency, a gain and a Q for each band. */
  readonly eq?: readonly GainValue[];
  readonly reverb?: GainValue;
}

/** The arguments of `playnote`, under their names in the language. Times are in seconds. */
export interface PlaynoteArguments extends EffectArguments<number | CurveValues> {
  readonly snd: number;
  readonly track?: number | 'auto';
  /** Any string but `'last'` and a place is the name of a mark. */
  readonly at?: number | string;
  readonly overlap?: LengthValue;
  /** A string is a cue label. */
  readonly skip?: number | string;
  readonly end?: number | string;
  readonly dur?: LengthValue;
  /** The crossfade at each seam. */
  readonly loop?: number;
  readonly gain?: GainValue;
  readonly transp?: number;
  readonly gliss?: CurveValues;
  readonly stretch?: number;
  readonly amp?: CurveValues;
  readonly ampl?: CurveValues;
  readonly ampr?: CurveValues;
  readonly pan?: number | 'left' | 'center' | 'right' | CurveValues;
  readonly azimuth?: number | CurveValues;
  readonly rev?: boolean;
  readonly fadein?: FadeValue;
  readonly fadeout?: FadeValue;
  readonly chan?: number | 'all' | readonly [left: number, right: number];
}

export interface FaderArguments {
  readonly left?: GainValue;
  readonly right?: GainValue;
}

export interface CdTrackArguments extends CdText {
  readonly at: number;
  readonly pregap?: number;
  readonly isrc?: string;
  readonly index?: readonly TimeValue[];
  readonly preemphasis?: boolean;
  readonly copy?: boolean;
}

type Value = number | string | boolean | readonly (number | string)[] | undefined;

/** The arguments whose strings are words of the language. All other strings are quoted. */
const WORD_ARGUMENTS = new Set([
  'track',
  'at',
  'gain',
  'left',
  'right',
  'pan',
  'reverb',
  'ceiling',
  'by',
  'chan',
]);

/** Anything but a plain word or number is quoted, so that it cannot add to the statement. */
function spellWord(value: number | string): string {
  return /^[\w.+|-]+$/.test(String(value)) ? String(value) : formatString(String(value));
}

function spell([name, value]: [string, Value]): string[] {
  if (name === 'layers' && typeof value === 'boolean') return [`layers=${value ? 'on' : 'off'}`];
  if (value === undefined || value === false) return [];
  if (value === true) return [spellArgument(name, name === 'rev' ? '1' : true)];
  if (typeof value === 'object') return [`${name}(${value.map(spellWord).join(',')})`];
  const isMark =
    name === 'at' && !/^(last|[-+]?[\d.]+)$/.test(String(value)) && !parsePlace(String(value));
  const isBeats = /^(dur|overlap|fade)/.test(name) && isBeatsText(String(value));
  const isText = typeof value === 'string' && (isMark || !(isBeats || WORD_ARGUMENTS.has(name)));
  return [`${name}=${isText ? formatString(value) : spellWord(value)}`];
}

const remarkOf = (text?: string): string => (text ? ` // ${text.replace(/\s+/g, ' ')}` : '');

/** Writes a script by program. The text is checked when it is loaded, as any script is. */
export class ScriptBuilder {
  private readonly setupLines: string[] = [];
  private readonly scoreLines: string[] = [];
  private soundCount = 0;

  constructor(
    settings: { readonly rate?: number; readonly tracks?: number; readonly layers?: boolean } = {},
  ) {
    this.setupLines.push(...Object.entries(settings).flatMap(spell));
  }

  /** Adds a row to the soundfile table, and gives its number for `snd`. */
  sound(
    path: string | null,
    options: { gain?: GainValue; off?: boolean; raw?: string; stream?: number; bpm?: number } = {},
    comment?: string,
  ): number {
    this.add(
      this.setupLines,
      'sound',
      [++this.soundCount, path === null ? 'null' : formatString(path)],
      options,
      comment,
    );
    return this.soundCount;
  }

  tempo(bpm: number, change: { beats?: number; at?: `${number}|${number}` } = {}): this {
    return this.add(this.setupLines, 'tempo', [bpm], change);
  }

  track(
    number: number,
    controls: FaderArguments &
      EffectArguments & { mute?: boolean; solo?: boolean; name?: string; layers?: boolean },
  ): this {
    return this.add(this.setupLines, 'track', [number], controls);
  }

  output(controls: FaderArguments & { readonly ceiling?: GainValue }): this {
    return this.add(this.setupLines, 'output', [], controls);
  }

  /** A room, or a sound of the table to convolve with. */
  reverb(response: Partial<Room> | { readonly snd: number; readonly truestereo?: boolean }): this {
    return this.add(this.setupLines, 'reverb', [], response);
  }

  /** In degrees, counter-clockwise from the front. */
  speakers(...azimuths: number[]): this {
    return this.add(this.setupLines, 'speakers', azimuths, {});
  }

  playnote(note: PlaynoteArguments, comment?: string): this {
    return this.add(this.scoreLines, 'playnote', [], note, comment);
  }

  offset(seconds: number): this {
    this.scoreLines.push(`offset=${seconds}`);
    return this;
  }

  addoffset(seconds: number): this {
    this.scoreLines.push(`addoffset=${seconds}`);
    return this;
  }

  mark(at: TimeValue, name: string): this {
    return this.add(this.scoreLines, 'mark', [spellWord(at), formatString(name)], {});
  }

  trackamp(track: number, curve: readonly TimeValue[]): this {
    return this.add(this.scoreLines, 'trackamp', [track, curve.map(spellWord).join(',')], {});
  }

  duck(
    track: number,
    how: { under: number; by?: GainValue; attack?: number; release?: number },
  ): this {
    return this.add(this.scoreLines, 'duck', [track], how);
  }

  disc(fields: CdText & { readonly catalog?: string }): this {
    return this.add(this.scoreLines, 'disc', [], fields);
  }

  /** A string for `at` is a place, or the name of a mark. */
  cdtrack(fields: Omit<CdTrackArguments, 'at'> & { readonly at: number | string }): this {
    return this.add(this.scoreLines, 'cdtrack', [], fields);
  }

  /** A line of the score that is only a comment. */
  comment(text: string): this {
    this.scoreLines.push(remarkOf(text).trim());
    return this;
  }

  toString(): string {
    return `${[...this.setupLines, '', ...this.scoreLines].join('\n')}\n`;
  }

  private add(
    lines: string[],
    name: string,
    placed: readonly (number | string)[],
    named: object,
    comment?: string,
  ): this {
    const items = [...placed, ...Object.entries(named).flatMap(spell)];
    lines.push(`${name}(${items.join(', ')})${remarkOf(comment)}`);
    return this;
  }
}
