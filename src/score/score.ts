/** A script resolved against its soundfiles: what sounds, and when. */
import type { Point } from './curve.ts';
import type { Diagnostic } from './diagnostics.ts';
import type { Line } from './script.ts';
import { firstIndexWhere } from './search.ts';
import type { OnLine, Setup } from './setup.ts';
import type {
  CdTrackStatement,
  DiscStatement,
  DuckStatement,
  Playnote,
  Room,
} from './statements.ts';
import type { Clock } from './tempo.ts';

/** The weight of each of a source's channels in the left and the right of a note. */
export interface ChannelWeights {
  readonly left: readonly number[];
  readonly right: readonly number[];
}

/** What resolving needs to know of a soundfile. */
export interface SoundFacts {
  readonly rate: number;
  readonly frameCount: number;
  readonly channelCount: number;
  readonly cues: readonly { readonly label?: string; readonly frame: number }[];
  /** How more than two channels become two, where the file says what they are. */
  readonly foldDown?: ChannelWeights;
  /** Of each channel, where the file says; `null` for one that no speaker plays, such as LFE. */
  readonly azimuths?: readonly (number | null)[];
  /** Only a reverb's response is listened to for this. */
  readonly isSilent?: boolean;
  readonly warnings: readonly string[];
}

export interface SoundFailure {
  readonly error: string;
}

/** By the sounds' keys. A sound that is not here yet is passed over in silence. */
export type SoundLookup<Facts = SoundFacts> = ReadonlyMap<string, Facts | SoundFailure>;

export interface Note {
  readonly line: Line;
  /** With its lengths in seconds, and `fit` in its `stretch`. */
  readonly written: Playnote;
  /** The stretch that makes it follow the tempo, if its sound has `bpm`. */
  readonly fit?: number;
  readonly clock: Clock;
  readonly soundKey: string;
  readonly sound: SoundFacts;
  readonly track: number;
  /** The offset in force on its line. */
  readonly offsetSeconds: number;
  readonly atSeconds: number;
  /** As written, before any cut. Curves stretch over this. */
  readonly lengthSeconds: number;
  /** The part of the source that it plays, or that it repeats. */
  readonly skipSeconds: number;
  readonly endSeconds: number;
  readonly startFrame: number;
  /** The frames that are heard: fewer than written if it is cut, and none if it is dropped. */
  readonly frameCount: number;
  /** What a later line on the same track did to it. */
  readonly fate: 'whole' | 'cut' | 'dropped';
  readonly displacedByLine?: number;
}

/** Where the note of a line is, or would be, among notes that are in the order of their lines. */
export function indexOfLine(notes: readonly Note[], number: number): number {
  return firstIndexWhere(notes.length, (index) => (notes[index] as Note).line.number >= number);
}

export function noteOnLine(notes: readonly Note[], number: number): Note | undefined {
  const note = notes[indexOfLine(notes, number)];
  return note?.line.number === number ? note : undefined;
}

export interface TrackCurve {
  readonly line: Line;
  readonly offsetSeconds: number;
  readonly track: number;
  /** In seconds of the mix. */
  readonly points: readonly Point[];
}

/** `at` and `index` are in seconds of the mix, with the offset added. */
export interface CdTrack extends CdTrackStatement {
  readonly at: number;
  readonly index: readonly number[];
  /** The offset in force on its line. */
  readonly offsetSeconds: number;
  readonly line: Line;
}

export interface Mark {
  readonly name: string;
  /** In the mix, with the offset added. */
  readonly seconds: number;
  readonly offsetSeconds: number;
  readonly line: Line;
}

/** The response is a room, or a sound. Its frames are the mix's. */
export type Reverb = { readonly frameCount: number } & (
  | { readonly room: Room }
  | { readonly soundKey: string; readonly isTrueStereo: boolean }
);

export interface Score extends Clock {
  readonly setup: Setup;
  readonly trackCount: number;
  /** To the end of the last note, or of the reverb's last tail. */
  readonly frameCount: number;
  /** Absent unless a note sends to it. */
  readonly reverb?: Reverb;
  /** In the order of their lines. Lines with errors are left out. */
  readonly notes: readonly Note[];
  /** Those of notes whose soundfile cannot be read, or whose start hangs on an unknown end. */
  readonly unplacedLines: readonly number[];
  readonly trackCurves: readonly TrackCurve[];
  readonly ducks: readonly OnLine<DuckStatement>[];
  /** What those come to, by track. */
  readonly duckCurves: ReadonlyMap<number, readonly Point[]>;
  readonly disc?: OnLine<DiscStatement>;
  readonly cdTracks: readonly CdTrack[];
  /** In order of time. */
  readonly marks: readonly Mark[];
  /** The offset in force after the last line. */
  readonly finalOffsetSeconds: number;
  readonly diagnostics: readonly Diagnostic[];
}
