/**
 * ADPCM in WAV, AIFF-C and CAF. The decoder packages want a whole, tidy file, so each gets a
 * header made from what our own readers found.
 */
import { FormatError } from '../byte-source.ts';
import { FieldWriter } from '../fields.ts';
import { checkLimits, unsupportedCodec } from '../header.ts';
import { FORMAT_TAGS } from '../wav/format-tags.ts';
import type { ByteSpan, CodedAudio } from './coded-audio.ts';

interface Shape {
  readonly rate: number;
  readonly channelCount: number;
}

export function adpcmAudio(
  wave: Shape & { readonly tag: number; readonly blockBytes: number; readonly bits: number },
  stream: ByteSpan,
): CodedAudio {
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
  return {
    codec: 'adpcm',
    name,
    stream,
    config: header.ascii('data\0\0\0\0').toBuffer(),
    bits: 16,
    frameCount: wholeBlocks * blockFrames + framesIn(stream.byteCount % blockBytes),
  };
}

export function ima4Audio({ rate, channelCount }: Shape, stream: ByteSpan): CodedAudio {
  checkLimits({ rate, channelCount });
  const rateBytes = Buffer.alloc(8);
  rateBytes.writeDoubleBE(rate);
  const config = new FieldWriter(true)
    .ascii('caff\0\x01\0\0desc')
    .integer(8, 32)
    .bytes(rateBytes)
    .ascii('ima4')
    .integer(4, 0, 34 * channelCount, 64, channelCount, 0)
    .ascii('data')
    .integer(8, -1)
    .integer(4, 0)
    .toBuffer();
  return { codec: 'ima4', name: 'IMA ADPCM', stream, config, bits: 16 };
}
