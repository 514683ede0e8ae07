import { FieldWriter, MAX_32_BITS } from '../../base/fields.ts';
import type { Metadata } from '../../base/metadata.ts';
import { filterTagging } from '../../base/tagging.ts';
import type { Wrapping, WrittenAudio } from '../../base/written-audio.ts';
import { FORMAT_TAGS, SUBFORMAT_SUFFIX } from '../../codecs/format-tags.ts';
import { fitsId3 } from '../../tags/tag-blocks.ts';
import { B_FORMAT_SUFFIX } from './b-format.ts';
import { writeWavMetadata } from './metadata-chunks.ts';

/** What a reader assumes of mono and stereo. */
const PLAIN_MASKS: Readonly<Record<number, number>> = { 1: 4, 2: 3 };
const DS64_BYTES = 36;

function formatChunk({ rate, channelCount, format, metadata }: WrittenAudio): FieldWriter {
  const isFloat = format.coding === 'float';
  const tag = isFloat ? FORMAT_TAGS.float : FORMAT_TAGS.pcm;
  const plainMask = PLAIN_MASKS[channelCount];
  const mask =
    metadata.channelMask ?? (metadata.speakers || metadata.isBFormat ? 0 : (plainMask ?? 0));
  // LaserBoy reads only the plain header.
  const isExtensible =
    ((mask !== plainMask || metadata.speakers) && !metadata.laserBoy) ||
    metadata.isBFormat ||
    (!isFloat && format.byteCount > 2);
  const frameBytes = channelCount * format.byteCount;
  const bits = format.byteCount * 8;
  const fields = new FieldWriter(false)
    .integer(2, isExtensible ? FORMAT_TAGS.extensible : tag, channelCount)
    .integer(4, Math.round(rate), Math.round(rate) * frameBytes)
    .integer(2, frameBytes, bits);
  if (!isExtensible) return isFloat ? fields.integer(2, 0) : fields;
  return fields
    .integer(2, 22, bits)
    .integer(4, mask, tag)
    .bytes(metadata.isBFormat ? B_FORMAT_SUFFIX : SUBFORMAT_SUFFIX);
}

export function keptByWav(metadata: Metadata): Metadata {
  const tagging = filterTagging(
    metadata,
    () => true,
    (extra) => fitsId3(extra) || extra.home === 'wav',
  );
  const cues = metadata.cues.filter(({ frame }) => frame <= MAX_32_BITS);
  return { ...metadata, ...tagging, cues };
}

/** A file that would pass 4 GiB becomes RF64 (EBU Tech 3306). */
export function wrapWav(audio: WrittenAudio, dataBytes: number): Wrapping {
  const chunks = new FieldWriter(false).chunk('fmt ', formatChunk(audio));
  if (audio.format.coding === 'float') {
    const frameCount = Math.min(audio.frameCount, MAX_32_BITS);
    chunks.chunk('fact', new FieldWriter(false).integer(4, frameCount));
  }
  writeWavMetadata(chunks, audio);
  const body = chunks.ascii('data').toBuffer();
  const trailer = Buffer.alloc(dataBytes % 2);
  const size = 8 + body.length + dataBytes + trailer.length;

  const header = new FieldWriter(false);
  if (size < MAX_32_BITS) {
    header.ascii('RIFF').integer(4, size).ascii('WAVE').bytes(body).integer(4, dataBytes);
  } else {
    const sizes = new FieldWriter(false)
      .integer(8, size + DS64_BYTES, dataBytes, audio.frameCount)
      .integer(4, 0);
    header.ascii('RF64').integer(4, MAX_32_BITS).ascii('WAVE').chunk('ds64', sizes);
    header.bytes(body).integer(4, MAX_32_BITS);
  }
  return { header: header.toBuffer(), trailer };
}
