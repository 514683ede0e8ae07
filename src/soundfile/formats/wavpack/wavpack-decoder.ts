import { decoder as newDecoder } from '@audio/decode-wavpack';
import type { Plane } from '../../../system/addon-blocks.ts';
import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { decodePackets, type PlacedPacket } from '../../codecs/decode-packets.ts';
import { stretchesOver } from '../../codecs/landmarks.ts';
import { damagedPacket } from '../../codecs/packet-decoder.ts';
import { groupAt } from './blocks.ts';
import type { WavPackIndex } from './read-wavpack.ts';

/** The package's floats are scaled unevenly and lose bits, so libwavpack's own output is taken. */
interface Internals {
  readonly m: { readonly HEAP32: Int32Array; _wv_output(handle: number): number };
  readonly h: number;
}

function wholePlanes({ m, h }: Internals, like: readonly Plane[], bits: number): Int32Array[] {
  const words = m.HEAP32.subarray(m._wv_output(h) >> 2);
  return like.map(({ length }, channel) => {
    const plane = new Int32Array(length);
    for (let frame = 0; frame < length; frame++) {
      plane[frame] = (words[frame * like.length + channel] as number) << (32 - bits);
    }
    return plane;
  });
}

export const open: OpenDecoder<WavPackIndex> = (source, { index, channelCount }) => {
  function* groupsOver(from: number, to: number): Generator<PlacedPacket> {
    for (const stretch of stretchesOver(index.landmarks, from, to)) {
      let endFrame = stretch.firstFrame;
      let group = groupAt(source, stretch.offset);
      for (; group && group.offset < stretch.endOffset; group = groupAt(source, group.endOffset)) {
        endFrame += group.frameCount;
        if (endFrame <= from || group.frameCount === 0) continue;
        yield { bytes: source.read(group.offset, group.endOffset - group.offset), endFrame };
      }
    }
  }
  return {
    async read(firstFrame, frameCount) {
      const decoder = await newDecoder();
      const decode = (bytes: Uint8Array): readonly Plane[] => {
        const { channelData } = decoder.decode(bytes);
        if (channelData.length !== channelCount) throw damagedPacket();
        if (index.isFloat) return channelData;
        return wholePlanes(decoder as unknown as Internals, channelData, index.bits);
      };
      const groups = groupsOver(firstFrame, firstFrame + frameCount);
      return decodePackets({ decode, close: () => decoder.free() }, groups, firstFrame, frameCount);
    },
  };
};
