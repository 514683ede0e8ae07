/** The IRCAM or BICSF format, which Cmix and rt grew up with. */
import type { SampleFormat } from '../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { FieldReader } from '../base/fields.ts';
import { A_LAW, floatFormat, type Header, integerFormat, MU_LAW } from '../base/header.ts';
import { NO_METADATA, orWarn, tagsOf } from '../base/metadata.ts';

const HEADER_BYTES = 1024;
const BLOCK = { end: 0, comment: 2 } as const;

function sampleFormat(code: number, bigEndian: boolean): SampleFormat {
  if (code >= 1 && code <= 3) return integerFormat(code, bigEndian);
  if (code === 4 || code === 8) return floatFormat(code, bigEndian);
  if (code === 0x40004) return integerFormat(4, bigEndian);
  if (code === 0x10001) return A_LAW;
  if (code === 0x20001) return MU_LAW;
  throw new FormatError(`its sample format, 0x${code.toString(16)}, is not one of IRCAM's`);
}

function readComment(fields: FieldReader): string | undefined {
  while (fields.remaining >= 4) {
    const [code, size] = [fields.unsigned(2), fields.unsigned(2)];
    if (code === BLOCK.end || size < 4) break;
    const text = fields.text(size - 4);
    if (code === BLOCK.comment) return text;
  }
  return undefined;
}

export function readIrcam(source: ByteSource): Header {
  if (source.size < HEADER_BYTES) throw new FormatError('its header is cut short');
  // Programs disagree on which magic number goes with which byte order; the channel count tells.
  const bigEndian = source.read(8, 4).readUInt32BE() < 1 << 16;
  const fields = new FieldReader(source.read(4, HEADER_BYTES - 4), bigEndian, 'header');
  const [rate, channelCount] = [fields.float(4), fields.unsigned(4)];
  const format = sampleFormat(fields.unsigned(4), bigEndian);
  const warnings: string[] = [];
  const tags = tagsOf([['comment', orWarn(warnings, () => readComment(fields))]]);
  const place = { dataOffset: HEADER_BYTES, dataBytes: source.size - HEADER_BYTES };
  return {
    container: 'IRCAM',
    audio: { rate, channelCount, bits: format.byteCount * 8, format, ...place },
    metadata: { ...NO_METADATA, tags },
    warnings,
  };
}
