import { FormatError } from '../../base/byte-source.ts';
import { FieldWriter, MAX_32_BITS } from '../../base/fields.ts';
import type { Wrapping, WrittenAudio } from '../../base/written-audio.ts';
import { writeExtendedFloat } from './extended-float.ts';
import { lastAiffChunks, writeAiffMetadata } from './metadata-chunks.ts';

const AIFC_VERSION = 0xa2805140;

/** Floats need AIFF-C, and get it whatever the file is called. */
export function wrapAiff(audio: WrittenAudio, dataBytes: number, wantsAifc = false): Wrapping {
  const { rate, channelCount, frameCount, format } = audio;
  const isFloat = format.coding === 'float';
  const isAifc = wantsAifc || isFloat;
  const common = new FieldWriter(true)
    .integer(2, channelCount)
    .integer(4, frameCount)
    .integer(2, format.byteCount * 8)
    .bytes(writeExtendedFloat(rate));
  const chunks = new FieldWriter(true).ascii(isAifc ? 'AIFC' : 'AIFF');
  if (isAifc) {
    chunks.chunk('FVER', new FieldWriter(true).integer(4, AIFC_VERSION));
    common.ascii(isFloat ? 'fl32' : 'NONE').integer(2, 0);
  }
  writeAiffMetadata(chunks.chunk('COMM', common), audio);
  const head = chunks
    .ascii('SSND')
    .integer(4, dataBytes + 8, 0, 0)
    .toBuffer();
  const trailer = Buffer.concat([Buffer.alloc(dataBytes % 2), lastAiffChunks(audio)]);
  const size = head.length + dataBytes + trailer.length;
  if (size > MAX_32_BITS) throw new FormatError('AIFF cannot hold more than 4 GiB; choose WAV');
  const header = new FieldWriter(true).ascii('FORM').integer(4, size).bytes(head).toBuffer();
  return { header, trailer };
}
