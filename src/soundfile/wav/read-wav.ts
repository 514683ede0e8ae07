import type { SampleFormat } from '../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../byte-source.ts';
import { ChunkFile } from '../chunks.ts';
import { floatFormat, type Header, integerFormat, unsupportedCodec } from '../header.ts';
import { FORMAT_TAGS } from './format-tags.ts';

export function isWav(source: ByteSource): boolean {
  return /^RIF[FX]....WAVE$/s.test(source.ascii(0, 12));
}

export function readWav(source: ByteSource): Header {
  const bigEndian = source.ascii(0, 4) === 'RIFX';
  const file = new ChunkFile(source, { bigEndian, audioId: 'data', audioHeaderBytes: 0 }, []);
  const formatChunk = file.find('fmt ');
  const data = file.find('data');
  if (!formatChunk) throw new FormatError('it has no fmt chunk to say what its samples are');
  if (!data) throw new FormatError('it has no data chunk');

  const fields = file.fieldsOf(formatChunk);
  let tag = fields.unsigned(2);
  const channelCount = fields.unsigned(2);
  const rate = fields.unsigned(4);
  fields.unsigned(4);
  fields.unsigned(2);
  const bits = fields.unsigned(2);
  if (tag === FORMAT_TAGS.extensible) {
    fields.bytes(8);
    tag = fields.unsigned(4);
  }
  return {
    container: 'WAV',
    rate,
    channelCount,
    bits,
    format: sampleFormat(tag, Math.ceil(bits / 8), bigEndian),
    dataOffset: data.offset,
    dataBytes: data.size,
    warnings: file.warnings,
  };
}

function sampleFormat(tag: number, byteCount: number, bigEndian: boolean): SampleFormat {
  if (tag === FORMAT_TAGS.float) return floatFormat(byteCount, bigEndian);
  if (tag !== FORMAT_TAGS.pcm) throw unsupportedCodec(`format 0x${tag.toString(16)}`);
  return integerFormat(byteCount, bigEndian, byteCount === 1 ? 'unsigned' : 'signed');
}
