import { shapeOf } from '../../base/block-grid.ts';
import { type ByteSource, type ByteSpan, FormatError } from '../../base/byte-source.ts';
import type { Header } from '../../base/header.ts';
import { readCoreAudioOrder } from '../../base/stated-order.ts';
import { ima4Audio } from '../../codecs/adpcm.ts';
import { plainFormatOf } from '../../codecs/four-letter-codecs.ts';
import { inStatedOrder } from '../../codecs/reordered.ts';
import { ChunkFile } from '../../tags/chunks.ts';
import { afterId3 } from '../../tags/id3.ts';
import { readExtendedFloat } from './extended-float.ts';
import { readAiffMetadata } from './metadata-chunks.ts';

function audioSpan(file: ChunkFile, statedFrameCount: number): ByteSpan {
  const sound = file.find('SSND');
  if (!sound && statedFrameCount > 0) throw new FormatError('it has no SSND chunk');
  if (!sound) return { offset: 0, byteCount: 0 };
  const skippedBytes = 8 + file.fieldsOf({ ...sound, size: 4 }).unsigned(4);
  return { offset: sound.offset + skippedBytes, byteCount: Math.max(0, sound.size - skippedBytes) };
}

function audioOf(file: ChunkFile, isAifc: boolean): Header['audio'] {
  const common = file.find('COMM');
  if (!common) throw new FormatError('it has no COMM chunk to say what its samples are');
  const fields = file.fieldsOf(common);
  const channelCount = fields.unsigned(2);
  const span = audioSpan(file, fields.unsigned(4));
  const bits = fields.unsigned(2);
  const rate = readExtendedFloat(fields.bytes(10));
  const code = isAifc && fields.remaining >= 4 ? fields.ascii(4) : 'NONE';
  if (code === 'ima4') return ima4Audio({ rate, channelCount }, span);
  const format = plainFormatOf(code, Math.ceil(bits / 8));
  return {
    rate,
    channelCount,
    bits: Math.ceil(bits / 8) === format.byteCount ? bits : format.byteCount * 8,
    format,
    dataOffset: span.offset,
    dataBytes: span.byteCount,
  };
}

export function aiffChunks(source: ByteSource): ChunkFile {
  return new ChunkFile(source, { bigEndian: true, audioId: 'SSND', audioHeaderBytes: 8 });
}

export function readAiff(source: ByteSource): Header {
  const isAifc = source.ascii(afterId3(source) + 8, 4) === 'AIFC';
  const file = aiffChunks(source);
  const audio = audioOf(file, isAifc);
  const { channelCount } = 'parts' in audio ? shapeOf(audio) : audio;
  // ffmpeg does not sign an AIFF file, but it puts the layout before COMM.
  const isByFfmpeg = file.chunks.find(({ id }) => id === 'CHAN' || id === 'COMM')?.id === 'CHAN';
  const order = file.readMetadata('CHAN', (layout) =>
    readCoreAudioOrder(layout, channelCount, isByFfmpeg),
  );
  const header = {
    container: isAifc ? 'AIFF-C' : 'AIFF',
    audio,
    metadata: readAiffMetadata(file),
    warnings: file.warnings,
  };
  return inStatedOrder(header, order);
}
