import type { SampleFormat } from '../system/addon-types.ts';
import { FormatError } from './byte-source.ts';

/** What a container's reader finds out. */
export interface Header {
  /** For people, as "WAV" or "AIFF-C". */
  readonly container: string;
  readonly rate: number;
  readonly channelCount: number;
  /** The bits of each sample that count. */
  readonly bits: number;
  readonly format: SampleFormat;
  readonly dataOffset: number;
  readonly dataBytes: number;
  readonly warnings: string[];
}

export function integerFormat(
  byteCount: number,
  bigEndian: boolean,
  coding: 'signed' | 'unsigned' = 'signed',
): SampleFormat {
  if (!Number.isInteger(byteCount) || byteCount < 1 || byteCount > 8) {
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

export function unsupportedCodec(name: string): FormatError {
  return new FormatError(`its codec, ${name}, is not supported; convert it to PCM first`);
}
