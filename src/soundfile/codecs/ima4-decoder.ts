import type { OpenDecoder } from '../base/seekable-audio.ts';
import { IMA4_PACKET_BYTES, IMA4_PACKET_FRAMES, IMA4_RUN_IN_PACKETS, Ima4Channel } from './ima4.ts';

export const open: OpenDecoder<{ offset: number }> = (source, { index, channelCount }) => ({
  read(firstFrame, frameCount) {
    const rowBytes = IMA4_PACKET_BYTES * channelCount;
    const first = Math.floor(firstFrame / IMA4_PACKET_FRAMES);
    const end = Math.ceil((firstFrame + frameCount) / IMA4_PACKET_FRAMES);
    const from = Math.max(0, first - IMA4_RUN_IN_PACKETS);
    const bytes = source.read(index.offset + from * rowBytes, (end - from) * rowBytes);
    const planes = Array.from({ length: channelCount }, (_, channel) => {
      const decoder = new Ima4Channel();
      const plane = new Int32Array((end - first) * IMA4_PACKET_FRAMES);
      for (let packet = from; packet < end; packet++) {
        const at = (packet - from) * rowBytes + channel * IMA4_PACKET_BYTES;
        if (packet < first) decoder.settle(bytes, at);
        else decoder.decode(bytes, at, plane, (packet - first) * IMA4_PACKET_FRAMES);
      }
      return plane.subarray(firstFrame % IMA4_PACKET_FRAMES);
    });
    return { planes };
  },
});
