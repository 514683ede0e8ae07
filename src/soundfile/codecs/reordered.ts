import type { Header, PlainAudio } from '../base/header.ts';
import type { StatedOrder } from '../base/stated-order.ts';
import { pcmCoding } from './pcm.ts';

export interface ReorderedIndex extends Pick<PlainAudio, 'format' | 'dataOffset'> {
  readonly order: readonly number[];
}

/** The mixer reads plain frames only in WAV's order, so those in another go through a decoder. */
export function inStatedOrder(header: Header, { channelMask, order }: StatedOrder = {}): Header {
  const { audio, warnings } = header;
  const metadata = { ...header.metadata, channelMask };
  if (!order) return { ...header, metadata };
  if ('parts' in audio) {
    warnings.push(`its channels are not in the usual order, and in ${audio.name} they stay so`);
    return header;
  }
  const { rate, channelCount, format, dataOffset, dataBytes } = audio;
  const { name, bits } = pcmCoding(format, rate, channelCount);
  const frameCount = Math.floor(dataBytes / (channelCount * format.byteCount));
  const index: ReorderedIndex = { format, dataOffset, order };
  const part = { decoder: 'reordered', rate, channelCount, frameCount, index };
  return { ...header, audio: { name, bits, parts: [part] }, metadata };
}
