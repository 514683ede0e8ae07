/** What each kind of line says, once read. Times are in seconds and gains are factors. */
import type { Curve } from './curve.ts';
import type { MixTime, Place, TempoChange } from './tempo.ts';
import type { CD_TEXT_FIELDS, FadeShape } from './vocabulary.ts';

export interface Faders {
  readonly left: number;
  readonly right: number;
}

export interface NumberStatement {
  readonly kind: 'rate' | 'tracks' | 'timescale' | 'offset' | 'addoffset';
  readonly value: number;
}

export interface LayersStatement {
  readonly kind: 'layers';
  readonly value: boolean;
}

export interface TempoStatement extends TempoChange {
  readonly kind: 'tempo';
  readonly at: Place;
}

export interface SoundStatement {
  readonly kind: 'sound';
  readonly number: number;
  /** `null` holds the place; `undefined` means that the line has an error. */
  readonly path: string | null | undefined;
  readonly gain: number;
  readonly off: boolean;
  /** The layout of a headerless file. */
  readonly raw?: string;
  /** Which of the file's sound tracks, from 1. */
  readonly stream?: number;
  /** Its own tempo, which its notes are stretched from. */
  readonly bpm?: number;
  /** By which its facts are looked up, if it has a file. */
  readonly key?: string;
}

/** A peaking band. */
export interface EqBand {
  readonly hz: number;
  readonly gain: number;
  readonly q: number;
}

/** What a note and a track both take. Only a note's frequencies can be curves. */
export interface Effects<Hertz = number> {
  readonly lowpass?: Hertz;
  readonly highpass?: Hertz;
  readonly bandpass?: Hertz;
  readonly q?: number;
  readonly eq?: readonly EqBand[];
  /** The send. */
  readonly reverb?: number;
}

export interface TrackStatement extends Faders, Effects {
  readonly kind: 'track';
  readonly number: number;
  readonly mute: boolean;
  readonly solo: boolean;
  readonly name?: string;
  /** Absent where the track follows the `layers` line. */
  readonly layers?: boolean;
}

export interface OutputStatement extends Faders {
  readonly kind: 'output';
  /** The limit of the true peak. */
  readonly ceiling?: number;
}

export interface Room {
  readonly decay: number;
  readonly predelay: number;
  readonly damping: number;
}

export interface ReverbStatement extends Room {
  readonly kind: 'reverb';
  /** The sound that is the response, in place of a room. */
  readonly snd?: number;
  readonly truestereo: boolean;
}

export interface SpeakersStatement {
  readonly kind: 'speakers';
  /** In degrees counter-clockwise from the front: above −180, and up to 180. */
  readonly azimuths: readonly number[];
}

export interface Fade {
  readonly seconds: number;
  readonly shape: FadeShape;
}

/** Seconds into a soundfile, or the label of one of its cues. */
export type SourceTime = number | string;

export type LengthName = 'dur' | 'overlap' | 'fadein' | 'fadeout';

export interface Playnote extends Effects<number | Curve> {
  readonly kind: 'playnote';
  readonly snd: number;
  readonly track: number | 'auto';
  readonly at: MixTime | 'last';
  /** The name of the mark at which it starts, in place of `at`. */
  readonly mark?: string;
  readonly overlap?: number;
  readonly skip?: SourceTime;
  readonly end?: SourceTime;
  readonly dur?: number;
  /** The crossfade at each seam, in seconds of the source. Absent unless it loops. */
  readonly loop?: number;
  readonly gain: number;
  readonly transp: number;
  readonly gliss?: Curve;
  readonly stretch: number;
  readonly amp?: Curve;
  readonly ampl?: Curve;
  readonly ampr?: Curve;
  readonly pan: number | Curve;
  /** In degrees. A constant is a curve of one point. */
  readonly azimuth?: Curve;
  readonly rev: boolean;
  readonly fadein?: Fade;
  readonly fadeout?: Fade;
  /** The source channels sent left and right, from 1; or all, each in its place. */
  readonly chan?: readonly [number, number] | 'all';
  /** The lengths that are written in beats. Their numbers are beats until the note is resolved. */
  readonly inBeats?: readonly LengthName[];
}

export interface TrackampStatement {
  readonly kind: 'trackamp';
  readonly track: number;
  readonly points: readonly { readonly time: MixTime; readonly value: number }[];
}

export interface Duck {
  readonly under: number;
  readonly by: number;
  readonly attack: number;
  readonly release: number;
}

export interface DuckStatement extends Duck {
  readonly kind: 'duck';
  readonly track: number;
}

export interface MarkStatement {
  readonly kind: 'mark';
  readonly at: MixTime;
  readonly name: string;
}

export type CdText = { readonly [Field in (typeof CD_TEXT_FIELDS)[number]]?: string };

export interface DiscStatement {
  readonly kind: 'disc';
  readonly text: CdText;
  readonly catalog?: string;
}

export interface CdTrackStatement {
  readonly kind: 'cdtrack';
  readonly at: MixTime;
  readonly mark?: string;
  readonly pregap: number;
  readonly text: CdText;
  readonly isrc?: string;
  readonly index: readonly MixTime[];
  readonly preemphasis: boolean;
  readonly copy: boolean;
}

export type Statement =
  | NumberStatement
  | LayersStatement
  | TempoStatement
  | SoundStatement
  | TrackStatement
  | OutputStatement
  | ReverbStatement
  | SpeakersStatement
  | Playnote
  | TrackampStatement
  | DuckStatement
  | MarkStatement
  | DiscStatement
  | CdTrackStatement;
