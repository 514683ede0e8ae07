import type { SampleFormat } from '../../system/addon-types.ts';

export type CodecName = 'aac' | 'alac' | 'amr' | 'flac' | 'mpeg' | 'opus' | 'pcm' | 'vorbis';

/** Plain data, as it is sent to the workers. */
export interface Coding {
  readonly codec: CodecName;
  /** For people, as "16-bit ALAC". */
  readonly name: string;
  readonly rate: number;
  readonly channelCount: number;
  readonly channelMask?: number;
  readonly bits?: number;
  readonly config: Uint8Array;
  /** How much must be decoded before the output is right. */
  readonly runInFrames: number;
  /** The codec's own statement of its priming, for where the container makes none. */
  readonly delayFrames?: number;
  /** Set where all packets are of one length, so that they need not be read to be counted. */
  readonly packetFrames?: number;
  readonly format?: SampleFormat;
  /** For PCM: where each of WAV's channels lies in a frame. */
  readonly order?: readonly number[];
}
