import type { SampleFormat } from '../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../byte-source.ts';
import { ChunkFile } from '../chunks.ts';
import { floatFormat, type Header, integerFormat, unsupportedCodec } from '../header.ts';
import { readExtendedFloat } from './extended-float.ts';

export function isAiff(source: ByteSource): boolean {
  return /^FORM....AIF[FC]$/s.test(source.ascii(0, 12));
}

export function readAiff(source: ByteSource): Header {
  const isAifc = source.ascii(8, 4) === 'AIFC';
  const file = new ChunkFile(source, { bigEndian: true, audioId: 'SSND', audioHeaderBytes: 8 }, []);
  const common = file.find('COMM');
  const sound = file.find('SSND');
  if (!common) throw new FormatError('it has no COMM chunk to say what its samples are');
  if (!sound) throw new FormatError('it has no SSND chunk');

  const fields = file.fieldsOf(common);
  const channelCount = fields.unsigned(2);
  fields.unsigned(4);
  const bits = fields.unsigned(2);
  const rate = readExtendedFloat(fields.bytes(10));
  const format = sampleFormat(isAifc ? fields.ascii(4) : 'NONE', Math.ceil(bits / 8));
  const skippedBytes = 8 + file.fieldsOf({ ...sound, size: 4 }).unsigned(4);
  return {
    container: isAifc ? 'AIFF-C' : 'AIFF',
    rate,
    channelCount,
    bits,
    format,
    dataOffset: sound.offset + skippedBytes,
    dataBytes: Math.max(0, sound.size - skippedBytes),
    warnings: file.warnings,
  };
}

function sampleFormat(compression: string, byteCount: number): SampleFormat {
  switch (compression.toLowerCase()) {
    case 'none':
    case 'twos':
      return integerFormat(byteCount, true);
    case 'sowt':
      return integerFormat(byteCount, false);
    case 'fl32':
      return floatFormat(4, true);
    case 'fl64':
      return floatFormat(8, true);
    default:
      throw unsupportedCodec(compression);
  }
}
