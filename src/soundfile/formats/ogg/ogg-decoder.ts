import { ScanWindow } from '../../base/scan-window.ts';
import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { decodePackets, type PlacedPacket } from '../../codecs/decode-packets.ts';
import { stretchesOver } from '../../codecs/landmarks.ts';
import { readOverGaps } from '../../packets/gaps.ts';
import type { OggIndex } from './link.ts';
import { readCodec } from './mappings.ts';
import { packetsFrom } from './pages.ts';

export const open: OpenDecoder<OggIndex> = (source, { index }) => {
  const { offset, serial, landmarks, primingFrames, gaps } = index;
  const window = new ScanWindow(source);
  const { codec } = readCodec(window, offset, serial);
  function* packetsAfter(frame: number): Generator<PlacedPacket> {
    const count = codec.newCounter();
    const stretches = stretchesOver(landmarks, frame, Infinity);
    let next = stretches.next().value;
    let endFrame = 0;
    for (const { bytes, pageOffset, isIntact } of packetsFrom(window, next.offset, serial)) {
      if (bytes.length === 0) continue;
      endFrame += count(bytes, 0);
      for (; next && next.offset <= pageOffset; next = stretches.next().value) {
        endFrame = next.firstFrame;
      }
      if (endFrame >= frame) yield { bytes: isIntact ? bytes : undefined, endFrame };
    }
  }
  return {
    read: (partFrame, partFrames) =>
      readOverGaps(gaps, primingFrames + partFrame, partFrames, async (firstFrame, frameCount) => {
        const packets = packetsAfter(firstFrame - codec.runInFrames);
        return decodePackets(await codec.open(), packets, firstFrame, frameCount);
      }),
  };
};
