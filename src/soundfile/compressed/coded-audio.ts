export interface ByteSpan {
  readonly offset: number;
  readonly byteCount: number;
}

/** Audio that has to be decoded before the mixer can read it. Plain data, for the worker. */
export interface CodedAudio {
  readonly codec: 'mpeg' | 'flac' | 'vorbis' | 'opus' | 'aac' | 'alac' | 'adpcm' | 'ima4';
  /** For people, as "MP3". */
  readonly name: string;
  /** Where the stream lies in the file, or else where each of its packets does. Ogg FLAC has neither. */
  readonly stream?: ByteSpan;
  readonly packets?: readonly ByteSpan[];
  /** What the decoder needs first: a header for a stream, or the settings of packets. */
  readonly config?: Uint8Array;
  /** The part that is not the encoder's priming and padding, in seconds. */
  readonly gapless?: { readonly start: number; readonly duration?: number };
  /** Set where the samples are whole numbers of this width. */
  readonly bits?: number;
  /** Set where the decoder cannot tell, or would give more channels than the file has. */
  readonly rate?: number;
  readonly channelCount?: number;
  /** What the header promises, where it does. */
  readonly frameCount?: number;
}
