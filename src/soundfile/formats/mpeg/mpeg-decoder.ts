import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { decodePackets } from '../../codecs/decode-packets.ts';
import { stretchesOver } from '../../codecs/landmarks.ts';
import { openMpeg } from '../../codecs/mpeg.ts';
import { type MpegFrame, mpegFrameAt } from '../../codecs/mpeg-frames.ts';
import { readOverGaps } from '../../packets/gaps.ts';
import { bytesOfFrame } from './find-run.ts';
import type { MpegIndex } from './read-mpeg.ts';

/** One for the overlap of transforms, and one for the filter bank. */
const SETTLING_PACKETS = 2;
/** The bit reservoir reaches this far back in the smallest frames that there are. */
const MAX_RUN_IN_FRAMES = (255 + SETTLING_PACKETS + 1) * 576;

interface Packet {
  readonly frame: MpegFrame;
  readonly offset: number;
  readonly endFrame: number;
}

export const open: OpenDecoder<MpegIndex> = (source, { index }) => {
  const { landmarks, freeBytes, primingFrames, gaps } = index;
  function* packetsOver(from: number, to: number): Generator<Packet> {
    for (const stretch of stretchesOver(landmarks, from, to)) {
      let { offset, firstFrame: endFrame } = stretch;
      while (endFrame < Math.min(to, stretch.endFrame)) {
        const frame = mpegFrameAt(source.read(offset, 4), 0);
        if (!frame) break;
        endFrame += frame.frameCount;
        yield { frame, offset, endFrame };
        offset += bytesOfFrame(frame, freeBytes);
      }
    }
  }
  const readCounted = async (firstFrame: number, frameCount: number) => {
    const packets = [...packetsOver(firstFrame - MAX_RUN_IN_FRAMES, firstFrame + frameCount)];
    let first = packets.findIndex(({ endFrame }) => endFrame > firstFrame) - SETTLING_PACKETS;
    for (let owedBytes = packets[0]?.frame.reservoirBytes ?? 0; owedBytes > 0 && first > 0; ) {
      const { frame } = packets[--first] as Packet;
      owedBytes -= bytesOfFrame(frame, freeBytes) - frame.dataOffset;
    }
    const needed = packets.slice(Math.max(0, first)).map(({ frame, offset, endFrame }) => ({
      bytes: source.read(offset, bytesOfFrame(frame, freeBytes)),
      endFrame,
    }));
    return decodePackets(await openMpeg(), needed, firstFrame, frameCount);
  };
  return {
    read: (partFrame, frameCount) =>
      readOverGaps(gaps, primingFrames + partFrame, frameCount, readCounted),
  };
};
