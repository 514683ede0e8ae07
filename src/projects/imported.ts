/** What every reader of another program's file is given, and gives back. */
import type { ProjectSource } from './timeline.ts';

/** A soundfile offered as an instrument. */
export interface OfferedSound {
  /** As the script is to spell it. */
  readonly path: string;
  readonly rate: number;
  readonly seconds: number;
  /** The MIDI key that its sampler chunk gives. */
  readonly rootNote?: number;
}

export interface ImportSource extends Pick<ProjectSource, 'name' | 'bytes'> {
  readonly sounds: readonly OfferedSound[];
}

export interface Imported {
  readonly script: string;
  /** Sentences that name what was left out or changed. */
  readonly report: readonly string[];
}
