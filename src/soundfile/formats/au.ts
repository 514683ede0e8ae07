/** NeXT and Sun's format. Its note is free text, or ffmpeg's lines of `name=value`. */
import type { SampleFormat } from '../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { FieldReader, FieldWriter, MAX_32_BITS } from '../base/fields.ts';
import {
  A_LAW,
  CUT_SHORT,
  floatFormat,
  type Header,
  integerFormat,
  MU_LAW,
  OVERGROWN,
  unsupportedCodec,
} from '../base/header.ts';
import { type Metadata, NO_METADATA, type Tags, tagsOf } from '../base/metadata.ts';
import type { Wrapping, WrittenAudio } from '../base/written-audio.ts';

const HEADER_BYTES = 24;
const MAX_NOTE_BYTES = 1 << 16;
const TAG_NAMES = ['title', 'artist', 'album', 'track', 'genre', 'comment'];
const FOREIGN: Readonly<Record<number, string>> = {
  23: 'G.721 ADPCM',
  24: 'G.722 ADPCM',
  25: 'G.723 ADPCM',
  26: 'G.723 ADPCM',
};

function sampleFormat(encoding: number, bigEndian: boolean): SampleFormat {
  if (encoding === 1) return MU_LAW;
  if (encoding === 27) return A_LAW;
  if (encoding >= 2 && encoding <= 5) return integerFormat(encoding - 1, bigEndian);
  if (encoding === 6 || encoding === 7) return floatFormat((encoding - 5) * 4, bigEndian);
  throw unsupportedCodec(FOREIGN[encoding] ?? `AU encoding ${encoding}`);
}

function tagsIn(note: string): Tags {
  const parts = note.split(new RegExp(`^(${TAG_NAMES.join('|')})=`, 'im'));
  const named = parts.flatMap((name, index): [string, unknown][] =>
    index % 2 ? [[name.toLowerCase(), parts[index + 1]]] : [],
  );
  // Some programs keep binary data here.
  return /[^\P{Cc}\s]/u.test(note) ? {} : tagsOf([['comment', parts[0]], ...named]);
}

export function readAu(source: ByteSource): Header {
  const bigEndian = source.ascii(0, 4) === '.snd';
  const fields = new FieldReader(source.read(4, HEADER_BYTES - 4), bigEndian, 'header');
  const [dataOffset, statedBytes] = [fields.unsigned(4), fields.unsigned(4)];
  const format = sampleFormat(fields.unsigned(4), bigEndian);
  const [rate, channelCount] = [fields.unsigned(4), fields.unsigned(4)];
  if (dataOffset < HEADER_BYTES || dataOffset > source.size) {
    throw new FormatError(`its audio is said to start at byte ${dataOffset}`);
  }
  const warnings: string[] = [];
  const available = source.size - dataOffset;
  let dataBytes = available;
  // All ones is the format's own way to say "to the end". A little more than stated is padding.
  if (statedBytes !== MAX_32_BITS) {
    if (statedBytes > available) warnings.push(CUT_SHORT);
    else if (available - statedBytes >= (statedBytes ? 4096 : 8)) warnings.push(OVERGROWN);
    else dataBytes = statedBytes;
  }
  const note = source.read(HEADER_BYTES, Math.min(dataOffset - HEADER_BYTES, MAX_NOTE_BYTES));
  return {
    container: 'AU',
    audio: { rate, channelCount, bits: format.byteCount * 8, format, dataOffset, dataBytes },
    metadata: { ...NO_METADATA, tags: tagsIn(new FieldReader(note, true, 'note').text()) },
    warnings,
  };
}

export function keptByAu({ tags }: Metadata): Metadata {
  return { ...NO_METADATA, tags: tagsOf(TAG_NAMES.map((name) => [name, tags[name]])) };
}

export function wrapAu(audio: WrittenAudio, dataBytes: number): Wrapping {
  const { rate, channelCount, format, metadata } = audio;
  const note = Object.entries(metadata.tags).map(([name, text]) => `${name}=${text}\n`);
  const noteBytes = (Buffer.byteLength(note.join('')) & ~7) + 8;
  const encoding = format.coding === 'float' ? 6 : format.byteCount + 1;
  const header = new FieldWriter(true)
    .ascii('.snd')
    .integer(4, HEADER_BYTES + noteBytes, dataBytes < 2 ** 31 ? dataBytes : MAX_32_BITS)
    .integer(4, encoding, Math.round(rate), channelCount)
    .text(note.join(''), noteBytes);
  return { header: header.toBuffer(), trailer: Buffer.alloc(0) };
}
