/** What a container's reader says of audio that must be decoded, and what decodes a span of it. */
import type { Plane } from '../../system/addon-blocks.ts';
import type { ByteSource } from './byte-source.ts';

/** A stretch of a file that has one rate and one number of channels. */
export interface Part<Index = unknown> {
  /** The module `NAME-decoder.ts` decodes it. */
  readonly decoder: string;
  readonly rate: number;
  readonly channelCount: number;
  /** Exactly what is heard: without the encoder's priming and padding. */
  readonly frameCount: number;
  /** The decoder's own. It is cloned for each block, so it is plain data, and small. */
  readonly index: Index;
}

/** Its parts follow one another, at the highest rate and the widest channel count among them. */
export interface SeekableAudio {
  /** For people, as "MP3". */
  readonly name: string;
  /** Set where the samples are whole numbers of this width. */
  readonly bits?: number;
  readonly parts: readonly Part[];
}

export interface Span {
  /** One for each channel, in WAV's order. If they are short, the rest is taken to be damaged. */
  readonly planes: readonly Plane[];
  readonly isDamaged?: boolean;
}

export interface PartDecoder {
  /**
   * The same arguments must give the same samples, whatever was read before: so it starts afresh,
   * from a run-in that depends on `firstFrame` alone. Spans are a few seconds long, and the
   * thread's next read may overwrite one.
   */
  read(firstFrame: number, frameCount: number): Span | Promise<Span>;
  close?(): void;
}

/** Each such module exports one, as `open`. It runs on a worker thread. */
export type OpenDecoder<Index> = (
  source: ByteSource,
  part: Part<Index>,
) => PartDecoder | Promise<PartDecoder>;
