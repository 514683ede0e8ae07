import { addon } from '../../../system/addon.ts';
import { Scratch } from '../../base/scratch.ts';
import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { type FlacFrame, type FlacIndex, findFlacFrame } from '../../codecs/flac-frames.ts';

/** The search stops this near, since the decoder passes over earlier frames quickly. */
const NEAR_BYTES = 48 << 10;
const MAX_SPAN_BYTES = 64 << 20;

const scratch = new Scratch();

/** Frames carry their own numbers, so a place is found by halving. */
export const open: OpenDecoder<FlacIndex> = (source, { index, channelCount }) => {
  const { bits, usualFrames } = index;
  /** Searches for neighbouring blocks look at the same places. */
  const looks = new Map<number, FlacFrame | undefined>();
  /** The frame that holds `wanted` starts after the first offset, and ends before the second. */
  const bracket = (wanted: number): [number, number] => {
    let [low, high, end] = [index.offset, index.endOffset, index.endOffset];
    while (high - low > NEAR_BYTES) {
      const middle = Math.floor((low + high) / 2);
      if (!looks.has(middle)) looks.set(middle, findFlacFrame(source, middle, high, index));
      const frame = looks.get(middle);
      if (frame && frame.firstFrame <= wanted) low = Math.max(middle, frame.offset);
      else [high, end] = [middle, frame?.offset ?? end];
    }
    return [low, end];
  };
  return {
    read(partFrame, frameCount) {
      const firstFrame = index.firstFrame + partFrame;
      const [[from], [, to]] = [bracket(firstFrame), bracket(firstFrame + frameCount - 1)];
      const bytes = source.read(from, Math.min(to - from, MAX_SPAN_BYTES));
      const memory = scratch.lend(4 * frameCount * channelCount);
      const planes = Array.from(
        { length: channelCount },
        (_, channel) => new Int32Array(memory, 4 * frameCount * channel, frameCount),
      );
      const filled = addon().decodeFlac({ bytes, bits, usualFrames, firstFrame, planes });
      // The few looks at a long file can miss a short change of rate, which the addon would not see.
      const hasStranger =
        findFlacFrame(source, from, from + bytes.length, index, 'other') !== undefined;
      return { planes, isDamaged: filled < frameCount || hasStranger };
    },
  };
};
