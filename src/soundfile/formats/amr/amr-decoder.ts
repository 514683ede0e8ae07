import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { AMR_FRAMES_A_SECOND, amrFrameBytes, openAmr } from '../../codecs/amr.ts';
import { decodePackets, type PlacedPacket } from '../../codecs/decode-packets.ts';
import { stretchesOver } from '../../codecs/landmarks.ts';
import type { AmrIndex } from './read-amr.ts';

/** Each frame is predicted from those before, and the decoder is slow to forget. */
const RUN_IN_SECONDS = 4;

export const open: OpenDecoder<AmrIndex> = (source, { rate, index: { band, landmarks } }) => {
  function* packetsAfter(frame: number): Generator<PlacedPacket> {
    let { offset, firstFrame: endFrame } = stretchesOver(landmarks, frame, frame).next().value;
    while (offset < source.size) {
      const bytes = source.read(offset, amrFrameBytes(band, source.read(offset, 1).readUInt8()));
      offset += bytes.length;
      endFrame += rate / AMR_FRAMES_A_SECOND;
      if (endFrame > frame) yield { bytes, endFrame };
    }
  }
  return {
    async read(firstFrame, frameCount) {
      const packets = packetsAfter(firstFrame - RUN_IN_SECONDS * rate);
      return decodePackets(await openAmr(band), packets, firstFrame, frameCount);
    },
  };
};
