/** CDR and raw files. Nothing in them says what they are, so they are never guessed at. */

import type { SampleFormat } from '../../system/addon-types.ts';
import { flagAdvice } from '../../system/errors.ts';
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { A_LAW, floatFormat, type Header, integerFormat, MU_LAW } from '../base/header.ts';
import { NO_METADATA } from '../base/metadata.ts';

export const CDR_LAYOUT = 's16be,44100,2';
const LAYOUT_ADVICE = 'give samples, rate and channels, as "s16le,44100,2"';

function sampleFormat(name: string): SampleFormat | undefined {
  if (name === 'alaw') return A_LAW;
  if (name === 'ulaw' || name === 'mulaw') return MU_LAW;
  const [, kind, bits, order] = /^([suf])(\d+)([lb]e)?$/.exec(name) ?? [];
  if (!kind || (!order && bits !== '8')) return undefined;
  const [byteCount, bigEndian] = [Number(bits) / 8, order === 'be'];
  if (kind === 'f') return floatFormat(byteCount, bigEndian);
  return integerFormat(byteCount, bigEndian, kind === 's' ? 'signed' : 'unsigned');
}

export function unstatedLayout(): FormatError {
  const where = `in raw= of its sound line${flagAdvice(', or after --raw')}`;
  return new FormatError(`a raw file has no header; ${LAYOUT_ADVICE}, ${where}`);
}

/** `layout` is as "s16le,44100,2", and may end with a number of bytes to skip. */
export function readHeaderless(source: ByteSource, layout: string): Header {
  const [, name = '', rate, channels, skip = 0] =
    /^\s*(\w+)[\s,:]+(\d+(?:\.\d+)?)[\s,:]+(\d+)(?:[\s,:]+(\d+))?\s*$/.exec(layout) ?? [];
  const format = sampleFormat(name.toLowerCase());
  if (!format) throw new FormatError(`"${layout}" is not a raw layout; ${LAYOUT_ADVICE}`);
  const channelCount = Number(channels);
  const dataOffset = Math.min(Number(skip), source.size);
  const dataBytes = source.size - dataOffset;
  const isRagged = dataBytes % (channelCount * format.byteCount) > 0;
  const bits = format.byteCount * 8;
  return {
    container: layout === CDR_LAYOUT ? 'CDR' : 'raw',
    audio: { rate: Number(rate), channelCount, bits, format, dataOffset, dataBytes },
    metadata: NO_METADATA,
    warnings: isRagged ? ['it ends in the middle of a frame'] : [],
  };
}
