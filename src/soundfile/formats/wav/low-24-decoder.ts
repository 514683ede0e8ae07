import type { OpenDecoder } from '../../base/seekable-audio.ts';

export const open: OpenDecoder<{ offset: number }> = (source, { index, channelCount }) => ({
  read(firstFrame, frameCount) {
    const frameBytes = 4 * channelCount;
    const bytes = source.read(index.offset + firstFrame * frameBytes, frameCount * frameBytes);
    const planes = Array.from({ length: channelCount }, (_, channel) =>
      new Int32Array(frameCount).map(
        (_zero, frame) => bytes.readInt32LE(frame * frameBytes + 4 * channel) << 8,
      ),
    );
    return { planes };
  },
});
