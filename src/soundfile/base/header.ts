import type { SampleFormat } from '../../system/addon-types.ts';
import { FormatError } from './byte-source.ts';
import type { Metadata } from './metadata.ts';
import type { SeekableAudio } from './seekable-audio.ts';

/** Interleaved frames that the mixer can read where they lie. */
export interface PlainAudio {
  readonly rate: number;
  readonly channelCount: number;
  /** The bits of each sample that count. */
  readonly bits: number;
  readonly format: SampleFormat;
  readonly dataOffset: number;
  readonly dataBytes: number;
}

/** What a container's reader finds out. */
export interface Header {
  /** For people, as "WAV" or "AIFF-C". */
  readonly container: string;
  readonly audio: PlainAudio | SeekableAudio;
  readonly metadata: Metadata;
  readonly warnings: string[];
  /** Which sound track was read, from 1, and how many there are. Set where there can be several. */
  readonly stream?: number;
  readonly streamCount?: number;
}

export const A_LAW: SampleFormat = { coding: 'alaw', byteCount: 1, bigEndian: false };
export const MU_LAW: SampleFormat = { coding: 'mulaw', byteCount: 1, bigEndian: false };

export const UNSTATED_LENGTH = 'its header does not give its length; read to the end of the file';
export const CUT_SHORT = 'it is shorter than its header says; read as far as it goes';
export const DAMAGED = 'a part of it is damaged; read all that can be decoded';
export const OVERGROWN = 'it is longer than its header says; read to the end of the file';

export function integerFormat(
  byteCount: number,
  bigEndian: boolean,
  coding: 'signed' | 'unsigned' = 'signed',
): SampleFormat {
  if (!Number.isInteger(byteCount) || byteCount < 1 || byteCount > (coding === 'signed' ? 8 : 4)) {
    throw new FormatError(`its samples are said to be ${byteCount * 8} bits wide`);
  }
  return { coding, byteCount, bigEndian };
}

export function floatFormat(byteCount: number, bigEndian: boolean): SampleFormat {
  if (byteCount !== 4 && byteCount !== 8) {
    throw new FormatError(`${byteCount * 8}-bit floats are not supported`);
  }
  return { coding: 'float', byteCount, bigEndian };
}

export function checkLimits({ rate, channelCount }: { rate: number; channelCount: number }): void {
  if (channelCount < 1 || channelCount > 64) {
    throw new FormatError(`it has ${channelCount} channels, and the limit is 1 to 64`);
  }
  if (!(rate >= 1000 && rate <= 768_000)) {
    throw new FormatError(`its rate is ${rate} Hz, and the limit is 1,000 to 768,000`);
  }
}

/** `stream` is the sound track that was asked for, if any. */
export function checkStream(stream: number | undefined, streamCount: number): void {
  if (stream === undefined || (Number.isInteger(stream) && stream >= 1 && stream <= streamCount))
    return;
  const tracks = streamCount === 1 ? 'one sound track' : `${streamCount} sound tracks`;
  throw new FormatError(`it has ${tracks}, so there is no stream ${stream}`);
}

export function unsupportedCodec(name: string): FormatError {
  const printable = name.replace(/\p{Cc}/gu, '?');
  return new FormatError(`its codec, ${printable}, is not supported; convert it to PCM first`);
}
