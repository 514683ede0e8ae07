import { FormatError } from '../byte-source.ts';
import { FieldWriter } from '../fields.ts';
import type { Wrapping, WrittenAudio } from '../output-format.ts';
import { FORMAT_TAGS, SUBFORMAT_SUFFIX } from './format-tags.ts';

const STEREO_MASK = 3;

function formatChunk({ rate, channelCount, format }: WrittenAudio): FieldWriter {
  const isFloat = format.coding === 'float';
  const tag = isFloat ? FORMAT_TAGS.float : FORMAT_TAGS.pcm;
  const isExtensible = !isFloat && format.byteCount > 2;
  const frameBytes = channelCount * format.byteCount;
  const bits = format.byteCount * 8;
  const fields = new FieldWriter(false)
    .integer(2, isExtensible ? FORMAT_TAGS.extensible : tag, channelCount)
    .integer(4, rate, rate * frameBytes)
    .integer(2, frameBytes, bits);
  if (!isExtensible) return isFloat ? fields.integer(2, 0) : fields;
  return fields.integer(2, 22, bits).integer(4, STEREO_MASK, tag).bytes(SUBFORMAT_SUFFIX);
}

export function wrapWav(audio: WrittenAudio, dataBytes: number): Wrapping {
  const chunks = new FieldWriter(false).ascii('WAVE').chunk('fmt ', formatChunk(audio));
  if (audio.format.coding === 'float') {
    chunks.chunk('fact', new FieldWriter(false).integer(4, audio.frameCount));
  }
  const head = chunks.ascii('data').integer(4, dataBytes).toBuffer();
  const trailer = Buffer.alloc(dataBytes % 2);
  const size = head.length + dataBytes + trailer.length;
  if (size > 0xffffffff) throw new FormatError('a WAV file cannot hold more than 4 GiB');
  const header = new FieldWriter(false).ascii('RIFF').integer(4, size).bytes(head).toBuffer();
  return { header, trailer };
}
