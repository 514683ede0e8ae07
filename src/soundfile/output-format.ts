import { extname } from 'node:path';
import type { SampleFormat } from '../system/addon-types.ts';
import { UsageError } from '../system/errors.ts';
import { keptByAiff } from './aiff/metadata-chunks.ts';
import { wrapAiff } from './aiff/write-aiff.ts';
import { keptByAu, wrapAu } from './au.ts';
import { type Metadata, NO_METADATA } from './metadata.ts';
import { keptByWav, wrapWav } from './wav/write-wav.ts';

export const BIT_DEPTHS = ['16', '24', '32', '32f'] as const;
export type BitDepth = 16 | 24 | 32 | (typeof BIT_DEPTHS)[number];

export const CD_RATE = 44_100;
export const CD_SECTOR_BYTES = 2352;
export const SECTORS_PER_SECOND = 75;

export interface WrittenAudio {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
  readonly metadata: Metadata;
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
  readonly only?: { readonly rate: number; readonly bits: BitDepth; readonly channelCount: number };
  /** The part of some metadata that the format can hold. `wrap` is given no more. */
  keep(metadata: Metadata): Metadata;
  /** Throws a FormatError for audio that the format cannot hold. */
  wrap(audio: WrittenAudio, dataBytes: number): Wrapping;
}

const NOTHING = Buffer.alloc(0);

export type FormatName = 'wav' | 'aiff' | 'aifc' | 'au' | 'raw' | 'cdr';

export const OUTPUT_FORMATS: Readonly<Record<FormatName, OutputFormat>> = {
  wav: {
    name: 'WAV',
    extensions: ['.wav', '.wave', '.bwf', '.rf64'],
    bigEndian: false,
    keep: keptByWav,
    wrap: wrapWav,
  },
  aiff: {
    name: 'AIFF',
    extensions: ['.aiff', '.aif'],
    bigEndian: true,
    keep: keptByAiff,
    wrap: wrapAiff,
  },
  aifc: {
    name: 'AIFF-C',
    extensions: ['.aifc'],
    bigEndian: true,
    keep: keptByAiff,
    wrap: (audio, dataBytes) => wrapAiff(audio, dataBytes, true),
  },
  au: { name: 'AU', extensions: ['.au', '.snd'], bigEndian: true, keep: keptByAu, wrap: wrapAu },
  raw: {
    name: 'raw',
    extensions: ['.raw', '.pcm'],
    bigEndian: false,
    keep: () => NO_METADATA,
    wrap: () => ({ header: NOTHING, trailer: NOTHING }),
  },
  cdr: {
    name: 'CDR',
    extensions: ['.cdr'],
    bigEndian: true,
    only: { rate: CD_RATE, bits: 16, channelCount: 2 },
    keep: () => NO_METADATA,
    wrap: (_audio, dataBytes) => ({
      header: NOTHING,
      trailer: Buffer.alloc((CD_SECTOR_BYTES - (dataBytes % CD_SECTOR_BYTES)) % CD_SECTOR_BYTES),
    }),
  },
};

export const FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as FormatName[];

export function outputFormatOf(path: string): OutputFormat {
  const formats = Object.values(OUTPUT_FORMATS);
  const extension = extname(path).toLowerCase();
  const format = formats.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const fault = /^\.(mp3|flac|ogg|opus|m4a|aac)$/.test(extension)
    ? 'QRt writes no compressed format, and so not'
    : 'cannot tell what format to give';
  const choices = formats.map(({ extensions }) => extensions[0]).join(', ');
  throw new UsageError(`${fault} ${path}; end its name in one of ${choices}`);
}

/** The rate that the format or the caller insists on, if either does. */
export function rateFor({ only, name }: OutputFormat, rate?: number): number | undefined {
  if (only && rate && rate !== only.rate) {
    throw new UsageError(`a ${name} file always has a rate of ${only.rate}`);
  }
  return rate ?? only?.rate;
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
