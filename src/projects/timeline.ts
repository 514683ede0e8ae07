/** The one model through which projects of other programs come and go. Times are seconds, and gains are factors. */
import type { NamedTime } from '../score/edit/marks.ts';
import { type Envelope, productOf, ramp } from '../score/envelopes.ts';
import type { CdText, Fade, Faders } from '../score/statements.ts';

/** A soundfile. Without `facts`, it is missing. */
export interface Media {
  /** Coming in, as the script is to spell it. Going out, its name in the format's folder of sounds. */
  readonly path: string;
  readonly facts?: {
    readonly rate: number;
    readonly frameCount: number;
    readonly channelCount: number;
    /** Of an MP3 that does not state its encoder's delay, and so starts with it. */
    readonly keepsMp3Delay?: boolean;
  };
}

export interface Item {
  readonly name: string;
  readonly media: Media;
  readonly atSeconds: number;
  readonly lengthSeconds: number;
  /** The file's channel for each side, from 1. By default one channel plays on both, and more give the first two. */
  readonly channels?: readonly [left: number, right: number];
  /** The part of the file that can be heard; all of it by default. Outside it is silence, unless it loops. */
  readonly part?: { readonly startSeconds: number; readonly endSeconds: number };
  /** How far into the part the item starts, counted from the part's end if it is reversed. It may be negative. */
  readonly offsetSeconds: number;
  readonly isReversed?: boolean;
  readonly isLooped?: boolean;
  /** Seconds of the file for each second of the mix; 1 by default. */
  readonly speed?: number;
  /** All that its pitch is changed by; by default, what `speed` alone would do. */
  readonly semitones?: number;
  /** Its constant gain on each side. Both are negative if it is inverted. */
  readonly gains: Faders;
  readonly fadeIn?: Fade;
  readonly fadeOut?: Fade;
  /** In seconds from its start. They multiply, and a fade that has no shape of ours is among them. */
  readonly envelopes: readonly Envelope[];
  readonly isMuted?: boolean;
}

export interface Track {
  readonly name: string;
  readonly faders: Faders;
  readonly isMuted?: boolean;
  readonly isSolo?: boolean;
  /** In seconds of the mix. They multiply. */
  readonly envelopes: readonly Envelope[];
  /** They add up where they overlap. */
  readonly items: readonly Item[];
  /** What it had that cannot come, each as a phrase: "the plug-in ReaEQ". */
  readonly leftOut?: readonly string[];
}

export interface CdTrackStart {
  readonly seconds: number;
  readonly pregapSeconds: number;
  readonly text: CdText;
  readonly isrc?: string;
}

export interface Timeline {
  readonly rate?: number;
  readonly tracks: readonly Track[];
  readonly output: Faders;
  readonly marks: readonly NamedTime[];
  readonly cdTracks: readonly CdTrackStart[];
  readonly disc?: { readonly text: CdText; readonly catalog?: string };
  /** In order. The first is at 0. A beat is whatever the tempo counts. */
  readonly tempos: readonly {
    readonly seconds: number;
    readonly bpm: number;
    readonly beatsPerBar: number;
  }[];
  /** As a track's, for the project as a whole. */
  readonly leftOut?: readonly string[];
}

/** What a format's reader is given. */
export interface ProjectSource {
  /** What messages call the file. */
  readonly name: string;
  readonly bytes: Buffer;
  /** Finds a soundfile by the project's word for it, trying also these folders beside the project. */
  find(written: string, folders?: readonly string[]): Promise<Media>;
}

/** A format's writer, and what it can say exactly. All else is rendered for it. */
export interface ProjectWriter {
  readonly program: string;
  /** Whether an item can have `speed`, be reversed or looped, and play a file of another rate. */
  readonly variesSpeed: boolean;
  /** Whether an item's gains and envelopes can differ between its sides. */
  readonly pansItems: boolean;
  /** Where a project of this name keeps its sounds, from the project's folder, with forward slashes. */
  soundFolder(name: string): string;
  /** Items are on whole frames, inside their files, and have no `semitones`. */
  write(
    timeline: Timeline & { readonly rate: number },
    name: string,
  ): { text: string; leftOut: readonly string[] };
}

export function fadesOf({
  fadeIn,
  fadeOut,
  lengthSeconds,
}: Pick<Item, 'fadeIn' | 'fadeOut' | 'lengthSeconds'>): Envelope[] {
  return [
    ...(fadeIn ? [ramp(fadeIn.shape, 0, fadeIn.seconds, 0)] : []),
    ...(fadeOut ? [ramp(fadeOut.shape, lengthSeconds - fadeOut.seconds, fadeOut.seconds, 1)] : []),
  ];
}

export const GAIN_TOLERANCE = 2e-5;

/** What some envelopes do between two times, as one for each side, in seconds from the first time. */
export function excerptOf(envelopes: readonly Envelope[], from: number, to: number): Envelope[] {
  return (['both', 'left', 'right'] as const).flatMap((side) => {
    const own = envelopes.filter((each) => each.side === side);
    if (own.length === 0) return [];
    const points = productOf(own, from, to, GAIN_TOLERANCE).map(({ time, value }) => ({
      time: time - from,
      value,
    }));
    return { side, shape: 'linear', points };
  });
}
