import type { SampleFormat } from '../../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';
import {
  A_LAW,
  checkLimits,
  floatFormat,
  type Header,
  integerFormat,
  MU_LAW,
  unsupportedCodec,
} from '../../base/header.ts';
import { adpcmAudio } from '../../codecs/adpcm.ts';
import { FOREIGN_TAGS, FORMAT_TAGS } from '../../codecs/format-tags.ts';
import { type Chunk, ChunkFile } from '../../tags/chunks.ts';
import { afterId3 } from '../../tags/id3.ts';
import { mpegAudio } from '../mpeg/read-mpeg.ts';
import { B_FORMAT_SUFFIX } from './b-format.ts';
import { isInLowBytes } from './low-24.ts';
import { readWavMetadata } from './metadata-chunks.ts';

interface WaveFormat {
  readonly tag: number;
  readonly channelCount: number;
  readonly rate: number;
  readonly blockBytes: number;
  readonly bits: number;
  readonly validBits?: number;
  readonly channelMask?: number;
  readonly isBFormat?: boolean;
}

function readFormat(fields: FieldReader): WaveFormat {
  const [tag, channelCount, rate] = [fields.unsigned(2), fields.unsigned(2), fields.unsigned(4)];
  fields.bytes(4);
  const format = { tag, channelCount, rate, blockBytes: fields.unsigned(2) };
  const bits = fields.unsigned(2);
  if (tag !== FORMAT_TAGS.extensible) return { ...format, bits };
  fields.bytes(2);
  const [validBits, channelMask] = [fields.unsigned(2), fields.unsigned(4) || undefined];
  // Big-endian writers differ on whether the tag is the GUID's first two bytes or its first four.
  const subformat = fields.unsigned(2) || fields.unsigned(2);
  const isBFormat = fields.buffer.subarray(28, 40).equals(B_FORMAT_SUFFIX);
  return { ...format, tag: subformat, bits, validBits, channelMask, isBFormat };
}

function sampleFormat(wave: WaveFormat, bigEndian: boolean): SampleFormat {
  const { tag, bits, blockBytes, channelCount } = wave;
  // The block's size is often wrong, so it counts only for widths that are known to be padded.
  const slot = blockBytes / channelCount;
  const isPadded = Number.isInteger(slot) && slot * 8 > bits && (bits % 8 > 0 || bits % 24 === 0);
  const byteCount = isPadded && (slot <= 4 || bits > 32) ? slot : Math.ceil(bits / 8);
  switch (tag) {
    case FORMAT_TAGS.pcm:
      return integerFormat(byteCount, bigEndian, byteCount === 1 ? 'unsigned' : 'signed');
    case FORMAT_TAGS.float:
      return floatFormat(byteCount, bigEndian);
    case FORMAT_TAGS.aLaw:
      return A_LAW;
    case FORMAT_TAGS.muLaw:
      return MU_LAW;
    default:
      throw unsupportedCodec(FOREIGN_TAGS[tag] ?? `WAV format 0x${tag.toString(16)}`);
  }
}

function audioOf(file: ChunkFile, wave: WaveFormat, data: Chunk): Header['audio'] {
  const { tag, rate, channelCount, bits, validBits } = wave;
  const span = { offset: data.offset, byteCount: data.size };
  if (tag === FORMAT_TAGS.msAdpcm || tag === FORMAT_TAGS.imaAdpcm) return adpcmAudio(wave, span);
  const mpeg =
    (tag === FORMAT_TAGS.mp3 || tag === FORMAT_TAGS.mpeg) &&
    mpegAudio(file.source, span, file.warnings);
  if (mpeg) return mpeg;
  const format = sampleFormat(wave, file.bigEndian);
  const isPadded24 =
    tag === FORMAT_TAGS.pcm && (validBits || bits) === 24 && format.byteCount === 4;
  if (isPadded24 && !file.bigEndian && isInLowBytes(file.source, span, validBits !== undefined)) {
    checkLimits(wave);
    const frameCount = Math.floor(data.size / (4 * channelCount));
    const part = { decoder: 'low-24', rate, channelCount, frameCount, index: span };
    return { name: '24-bit PCM', bits: 24, parts: [part] };
  }
  return {
    rate,
    channelCount,
    bits: Math.min(validBits || bits || Infinity, format.byteCount * 8),
    format,
    dataOffset: data.offset,
    dataBytes: data.size,
  };
}

export function wavChunks(source: ByteSource): ChunkFile {
  const start = afterId3(source);
  const magic = source.ascii(start, 4);
  const isWave64 = magic === 'riff';
  const bigEndian = magic === 'RIFX';
  const sizes = new FieldReader(source.read(start + 28, 8), false, 'ds64 chunk');
  const audioSize = source.ascii(start + 12, 4) === 'ds64' ? sizes.unsigned(8) : undefined;
  return new ChunkFile(source, {
    bigEndian,
    audioId: 'data',
    audioHeaderBytes: 0,
    audioSize,
    isWave64,
  });
}

export function readWav(source: ByteSource): Header {
  const file = wavChunks(source);
  const magic = source.ascii(afterId3(source), 4);
  const formatChunk = file.find('fmt ');
  const data = file.find('data');
  if (!formatChunk) throw new FormatError('it has no fmt chunk to say what its samples are');
  if (!data) throw new FormatError('it has no data chunk');

  const wave = readFormat(file.fieldsOf(formatChunk));
  return {
    container: file.isWave64 ? 'Wave64' : magic === 'RIFF' ? 'WAV' : magic,
    audio: audioOf(file, wave, data),
    metadata: {
      ...readWavMetadata(file, wave.channelCount),
      channelMask: wave.channelMask,
      ...(wave.isBFormat && { isBFormat: true }),
    },
    warnings: file.warnings,
  };
}
