import type { SampleFormat } from '../../system/addon-types.ts';
import type { Metadata } from './metadata.ts';

export interface WrittenAudio {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
  readonly metadata: Metadata;
  /** In kbit/s, for a lossy codec. */
  readonly bitrate?: number;
  /** For WAV and AIFF: leaves their own fields for tags empty. */
  readonly isId3Only?: boolean;
}

/** The bytes of a file before and after its frames. */
export interface Wrapping {
  readonly header: Uint8Array;
  readonly trailer: Uint8Array;
}
