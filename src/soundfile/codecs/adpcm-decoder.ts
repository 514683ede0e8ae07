import { decoder as newDecoder } from '@audio/decode-wav';
import type { OpenDecoder } from '../base/seekable-audio.ts';
import type { AdpcmIndex } from './adpcm.ts';
import { decodePackets, type PlacedPacket } from './decode-packets.ts';

/** Each block of WAV's ADPCM stands alone. */
export const open: OpenDecoder<AdpcmIndex> = (source, { index }) => {
  const { offset, blockBytes, blockFrames, header } = index;
  function* blocksFrom(first: number): Generator<PlacedPacket> {
    for (let block = first; offset + block * blockBytes < source.size; block++) {
      // Completes a last block that is cut short.
      const bytes = Buffer.concat(
        [source.read(offset + block * blockBytes, blockBytes)],
        blockBytes,
      );
      yield { bytes, endFrame: (block + 1) * blockFrames };
    }
  }
  return {
    async read(firstFrame, frameCount) {
      const decoder = await newDecoder();
      decoder.decode(header);
      const decode = (bytes: Uint8Array): Float32Array[] => decoder.decode(bytes).channelData;
      const blocks = blocksFrom(Math.floor(firstFrame / blockFrames));
      return decodePackets({ decode, close: () => decoder.free() }, blocks, firstFrame, frameCount);
    },
  };
};
