import { extname } from 'node:path';
import type { SampleFormat } from '../system/addon-types.ts';
import { UsageError } from '../system/errors.ts';
import { wrapAiff } from './aiff/write-aiff.ts';
import { wrapWav } from './wav/write-wav.ts';

export const BIT_DEPTHS = ['16', '24', '32', '32f'] as const;
export type BitDepth = 16 | 24 | 32 | (typeof BIT_DEPTHS)[number];

export const CD_RATE = 44_100;
export const CD_SECTOR_BYTES = 2352;

export interface WrittenAudio {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
}

/** The bytes of a file before and after its frames. */
export interface Wrapping {
  readonly header: Uint8Array;
  readonly trailer: Uint8Array;
}

export interface OutputFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly bigEndian: boolean;
  /** What the format allows, where it allows only one. */
  readonly only?: { readonly rate: number; readonly bits: BitDepth };
  /** Throws a FormatError for audio that the format cannot hold. */
  wrap(audio: WrittenAudio, dataBytes: number): Wrapping;
}

const OUTPUT_FORMATS: readonly OutputFormat[] = [
  { name: 'WAV', extensions: ['.wav', '.wave'], bigEndian: false, wrap: wrapWav },
  { name: 'AIFF', extensions: ['.aiff', '.aif'], bigEndian: true, wrap: wrapAiff },
  {
    name: 'CDR',
    extensions: ['.cdr'],
    bigEndian: true,
    only: { rate: CD_RATE, bits: 16 },
    wrap: (_audio, dataBytes) => ({
      header: Buffer.alloc(0),
      trailer: Buffer.alloc((CD_SECTOR_BYTES - (dataBytes % CD_SECTOR_BYTES)) % CD_SECTOR_BYTES),
    }),
  },
];

export function outputFormatOf(path: string): OutputFormat {
  const extension = extname(path).toLowerCase();
  const format = OUTPUT_FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const choices = OUTPUT_FORMATS.map(({ extensions }) => extensions[0]).join(', ');
  throw new UsageError(
    `cannot tell what format to give ${path}; end its name in one of ${choices}`,
  );
}

export function sampleFormatOf(output: OutputFormat, bits?: BitDepth): SampleFormat {
  const depth = String(bits ?? output.only?.bits ?? 24);
  if (!BIT_DEPTHS.some((known) => known === depth)) {
    throw new UsageError(`bits must be one of ${BIT_DEPTHS.join(', ')}, not ${depth}`);
  }
  if (output.only && depth !== String(output.only.bits)) {
    throw new UsageError(`a ${output.name} file always has ${output.only.bits} bits`);
  }
  const coding = depth.endsWith('f') ? 'float' : 'signed';
  return { coding, byteCount: Number.parseInt(depth, 10) / 8, bigEndian: output.bigEndian };
}
