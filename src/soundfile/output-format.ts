import { extname } from 'node:path';
import type { SampleFormat } from '../system/addon-types.ts';
import { QrtError, UsageError } from '../system/errors.ts';
import { type Metadata, NO_METADATA } from './base/metadata.ts';
import { mergeTaggings, taggingOf } from './base/tagging.ts';
import type { Wrapping, WrittenAudio } from './base/written-audio.ts';
import { CODECS, type Codec, type CodecName } from './encoding/codecs.ts';
import { keptByAiff } from './formats/aiff/metadata-chunks.ts';
import { wrapAiff } from './formats/aiff/write-aiff.ts';
import { keptByAu, wrapAu } from './formats/au.ts';
import { keptByWav, wrapWav } from './formats/wav/write-wav.ts';
import { keptById3, keptByVorbis } from './tags/tag-blocks.ts';

export const BIT_DEPTHS = ['16', '24', '32', '32f'] as const;
export type BitDepth = 16 | 24 | 32 | (typeof BIT_DEPTHS)[number];

export const CD_RATE = 44_100;
export const CD_SECTOR_BYTES = 2352;
export const SECTORS_PER_SECOND = 75;

export interface OutputFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly bigEndian: boolean;
  /** What the format allows, where it allows only one. */
  readonly only?: { readonly rate: number; readonly bits: BitDepth; readonly channelCount: number };
  /** For a compressed format, whose encoder takes bare frames and writes the whole file. */
  readonly codec?: Codec;
  /** The part of some metadata that the format can hold. `wrap` is given no more. */
  keep(metadata: Metadata): Metadata;
  /** Throws a FormatError for audio that the format cannot hold. */
  wrap(audio: WrittenAudio, dataBytes: number): Wrapping;
}

const NOTHING = Buffer.alloc(0);

const bare = (): Wrapping => ({ header: NOTHING, trailer: NOTHING });

function compressed(name: string, extensions: readonly string[], codec: Codec): OutputFormat {
  const keep = (metadata: Metadata): Metadata => ({
    ...mergeTaggings(
      codec.id === 'mp3' ? keptById3(metadata) : keptByVorbis(metadata),
      taggingOf(
        [],
        metadata.extras?.filter(({ home }) => home === codec.id),
      ),
    ),
    cues: [],
    ...(codec.maxChannels > 2 && { channelMask: metadata.channelMask }),
  });
  return { name, extensions, bigEndian: false, codec, keep, wrap: bare };
}

export type FormatName = 'wav' | 'aiff' | 'aifc' | 'au' | 'raw' | 'cdr' | CodecName;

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
    wrap: bare,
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
  flac: compressed('FLAC', ['.flac'], CODECS.flac),
  mp3: compressed('MP3', ['.mp3'], CODECS.mp3),
  ogg: compressed('Ogg Vorbis', ['.ogg', '.oga'], CODECS.ogg),
  opus: compressed('Opus', ['.opus'], CODECS.opus),
};

export const FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as FormatName[];

export function formatCalled(name: FormatName): OutputFormat {
  if (!FORMAT_NAMES.includes(name)) throw new UsageError(`there is no format called ${name}`);
  return OUTPUT_FORMATS[name];
}

export function outputFormatOf(path: string): OutputFormat {
  const formats = Object.values(OUTPUT_FORMATS);
  const extension = extname(path).toLowerCase();
  const format = formats.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const fault = /^\.(m4a|aac)$/.test(extension)
    ? 'QRt writes no AAC, and so not'
    : 'cannot tell what format to give';
  const choices = formats.map(({ extensions }) => extensions[0]).join(', ');
  throw new UsageError(`${fault} ${path}; end its name in one of ${choices}`);
}

/** The rate that is asked for; or else the nearest to the audio's own that the format has. */
export function rateFor(
  { only, name, codec }: OutputFormat,
  rate: number | undefined,
  ownRate: number,
): number {
  if (only && rate && rate !== only.rate) {
    throw new UsageError(`a ${name} file always has a rate of ${only.rate}`);
  }
  if (codec && rate && rate !== codec.nearestRate(rate)) {
    throw new UsageError(`${name} has no rate of ${rate}; use ${codec.nearestRate(rate)}`);
  }
  return rate ?? only?.rate ?? codec?.nearestRate(ownRate) ?? ownRate;
}

export function isStereoAtMost({ only, codec }: OutputFormat): boolean {
  return (only?.channelCount ?? codec?.maxChannels) === 2;
}

export function checkBitrate({ name, codec }: OutputFormat, rate: number, bitrate?: number): void {
  if (bitrate === undefined) return;
  const known = codec?.bitrates?.(rate);
  if (!known) throw new UsageError(`${name} is lossless, and has no bit rate to choose`);
  if ('min' in known ? bitrate >= known.min && bitrate <= known.max : known.includes(bitrate)) {
    return;
  }
  const choices =
    'min' in known ? `from ${known.min} to ${known.max}` : `one of ${known.join(', ')}`;
  throw new UsageError(
    `the bit rate of ${name} at ${rate} Hz is ${choices} kbit/s, not ${bitrate}`,
  );
}

/** Throws for what a codec would refuse, so that no time is spent first. */
export function checkWritable(path: string, output: OutputFormat, audio: WrittenAudio): void {
  const { name, codec } = output;
  checkBitrate(output, audio.rate, audio.bitrate);
  if (codec && audio.channelCount > codec.maxChannels) {
    const fault = `${name} holds up to ${codec.maxChannels} channels, not ${audio.channelCount}`;
    throw new QrtError(`cannot write ${path}: ${fault}; write WAV, or fewer channels`);
  }
  if (codec && audio.frameCount === 0) {
    throw new QrtError(`cannot write ${path}: there is no audio to encode`);
  }
}

export function sampleFormatOf(output: OutputFormat, bits?: BitDepth): SampleFormat {
  const depth = String(bits ?? output.only?.bits ?? 24);
  if (!BIT_DEPTHS.some((known) => known === depth)) {
    throw new UsageError(`bits must be one of ${BIT_DEPTHS.join(', ')}, not ${depth}`);
  }
  if (output.only && depth !== String(output.only.bits)) {
    throw new UsageError(`a ${output.name} file always has ${output.only.bits} bits`);
  }
  if (output.codec && depth.startsWith('32')) {
    throw new UsageError(`${output.name} is made from 16 or 24 bits, not ${depth}`);
  }
  const coding = depth.endsWith('f') ? 'float' : 'signed';
  return { coding, byteCount: Number.parseInt(depth, 10) / 8, bigEndian: output.bigEndian };
}
