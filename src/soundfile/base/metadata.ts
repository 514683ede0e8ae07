/** What a soundfile says about its audio, whatever its container. */
import { FormatError } from './byte-source.ts';

export interface Cue {
  readonly frame: number;
  readonly label?: string;
  readonly note?: string;
  /** The length of the region that it starts. */
  readonly frameCount?: number;
}

export interface Loop {
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly mode: 'forward' | 'alternating' | 'backward';
  /** 0 for ever. */
  readonly playCount: number;
}

export interface Sampler {
  /** A MIDI note number, with its tuning as a fraction. */
  readonly rootNote: number;
  readonly loops: readonly Loop[];
}

/** The bext chunk of EBU Tech 3285. */
export interface Broadcast {
  readonly description: string;
  readonly originator: string;
  readonly originatorReference: string;
  readonly originationDate: string;
  readonly originationTime: string;
  /** The first frame's place, in frames since midnight. */
  readonly timeReference: number;
  readonly version: number;
  /** In hexadecimal; empty if there is none. */
  readonly umid: string;
  /** Integrated, range, true peak, momentary and short-term, in hundredths. From version 2. */
  readonly loudness: readonly number[];
  readonly codingHistory: string;
}

/** In degrees: counter-clockwise from the front, and up from the horizon. */
export interface Speaker {
  readonly azimuth: number;
  readonly elevation: number;
}

export interface LaserBoy {
  readonly version: string;
  /** What each channel carries, as "X" or "audio left". */
  readonly signals: readonly string[];
  /** The whole chunk in hexadecimal, so that a copy loses none of it. */
  readonly chunk: string;
}

/** By plain name, as `title`. A RIFF INFO field that has no such name keeps its four letters. */
export type Tags = Readonly<Record<string, string>>;

/** A name, with a text or a list of them. */
export type TagEntry = readonly [string, unknown];

/** A picture, or a chunk or frame that is copied without being understood. */
export interface Extra {
  /** For people, as "iXML chunk". */
  readonly name: string;
  /** What can hold it. With none, it can only be named. */
  readonly home?: 'wav' | 'aiff' | 'flac' | 'id3' | 'picture';
  readonly id: string;
  readonly body: Uint8Array;
}

export interface Metadata {
  /** Repeated values are joined by "; ". */
  readonly tags: Tags;
  /** The separate values of those tags that have several. */
  readonly tagValues?: Readonly<Record<string, readonly string[]>>;
  /** Read only for a file that is to be copied. */
  readonly extras?: readonly Extra[];
  /** Its channels are ambisonic, as in an .amb file. */
  readonly isBFormat?: boolean;
  /** In order of time. */
  readonly cues: readonly Cue[];
  readonly sampler?: Sampler;
  /** From an ACID chunk. */
  readonly bpm?: number;
  readonly broadcast?: Broadcast;
  readonly channelMask?: number;
  readonly speakers?: readonly Speaker[];
  readonly laserBoy?: LaserBoy;
}

/** The weight of each channel in the left and the right. */
export interface FoldDown {
  readonly left: readonly number[];
  readonly right: readonly number[];
}

export const NO_METADATA: Metadata = { tags: {}, cues: [] };

export function sortCues(cues: readonly Cue[]): Cue[] {
  return cues.toSorted((a, b) => a.frame - b.frame);
}

/** Leaves out what is not text, is blank, has no name, or has been said already. */
export function valuesByName(entries: Iterable<TagEntry>): Map<string, string[]> {
  const found = new Map<string, Set<string>>();
  for (const [name, given] of entries) {
    for (const value of [given].flat()) {
      const text = typeof value === 'string' && value.replaceAll('\0', ' ').trim();
      if (name && text) found.set(name, (found.get(name) ?? new Set<string>()).add(text));
    }
  }
  return new Map([...found].map(([name, values]) => [name, [...values]]));
}

export function tagsOf(entries: Iterable<TagEntry>): Tags {
  return Object.fromEntries(
    [...valuesByName(entries)].map(([name, values]) => [name, values.join('; ')]),
  );
}

/** Bad metadata costs a warning, and never the audio. */
export function orWarn<T>(warnings: string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const warning = `${error.message}; some of its metadata is left out`;
    if (!warnings.includes(warning)) warnings.push(warning);
    return undefined;
  }
}
