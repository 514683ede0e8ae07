/** ADPCM in WAV, AIFF-C and CAF. */
import { type ByteSpan, FormatError } from '../base/byte-source.ts';
import { FieldWriter } from '../base/fields.ts';
import { checkLimits, unsupportedCodec } from '../base/header.ts';
import type { SeekableAudio } from '../base/seekable-audio.ts';
import { FORMAT_TAGS } from './format-tags.ts';
import { IMA4_PACKET_BYTES, IMA4_PACKET_FRAMES } from './ima4.ts';

export interface AdpcmIndex {
  readonly offset: number;
  readonly blockBytes: number;
  readonly blockFrames: number;
  /** The decoder's package wants a tidy file, so this is made from what our own reader found. */
  readonly header: Uint8Array;
}

interface Shape {
  readonly rate: number;
  readonly channelCount: number;
}

export function adpcmAudio(
  wave: Shape & { readonly tag: number; readonly blockBytes: number; readonly bits: number },
  stream: ByteSpan,
): SeekableAudio {
  const { tag, rate, channelCount, blockBytes, bits } = wave;
  checkLimits(wave);
  const isIma = tag === FORMAT_TAGS.imaAdpcm;
  const name = isIma ? 'IMA ADPCM' : 'MS ADPCM';
  if (bits !== 4 || (!isIma && channelCount > 2)) {
    throw unsupportedCodec(`${bits}-bit ${name} with ${channelCount} channels`);
  }
  // A block starts with each channel's state, which holds its first frames. IMA's rest is words.
  const [stateBytes, stateFrames, stepFrames] = isIma ? [4, 1, 8] : [7, 2, 1];
  const framesIn = (byteCount: number): number => {
    const steps = Math.floor(((byteCount / channelCount - stateBytes) * 2) / stepFrames);
    return steps < 0 ? 0 : stateFrames + steps * stepFrames;
  };
  const blockFrames = framesIn(blockBytes);
  if (blockFrames <= stateFrames || blockFrames > 0xffff) {
    throw new FormatError(`its blocks are said to be ${blockBytes} bytes long`);
  }
  const format = new FieldWriter(false)
    .integer(2, tag, channelCount)
    .integer(4, rate, 0)
    .integer(2, blockBytes, bits, 2, blockFrames);
  const header = new FieldWriter(false).ascii('RIFF\0\0\0\0WAVE').chunk('fmt ', format);
  const wholeBlocks = Math.floor(stream.byteCount / blockBytes);
  const frameCount = wholeBlocks * blockFrames + framesIn(stream.byteCount % blockBytes);
  const index: AdpcmIndex = {
    offset: stream.offset,
    blockBytes,
    blockFrames,
    header: new Uint8Array(header.ascii('data\0\0\0\0').toBuffer()),
  };
  return { name, bits: 16, parts: [{ decoder: 'adpcm', rate, channelCount, frameCount, index }] };
}

export function ima4Audio({ rate, channelCount }: Shape, stream: ByteSpan): SeekableAudio {
  checkLimits({ rate, channelCount });
  const packetCount = Math.floor(stream.byteCount / (IMA4_PACKET_BYTES * channelCount));
  const frameCount = packetCount * IMA4_PACKET_FRAMES;
  const part = {
    decoder: 'ima4',
    rate,
    channelCount,
    frameCount,
    index: { offset: stream.offset },
  };
  return { name: 'IMA ADPCM', bits: 16, parts: [part] };
}
