import type { OpenDecoder } from '../base/seekable-audio.ts';
import { decodePcm } from './pcm.ts';
import type { ReorderedIndex } from './reordered.ts';

export const open: OpenDecoder<ReorderedIndex> = (source, { index, channelCount }) => {
  const { format, dataOffset, order } = index;
  const frameBytes = channelCount * format.byteCount;
  return {
    read(firstFrame, frameCount) {
      const bytes = source.read(dataOffset + firstFrame * frameBytes, frameCount * frameBytes);
      return { planes: decodePcm(bytes, format, channelCount, order) };
    },
  };
};
