import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { frameCounterOf } from '../../packets/coding.ts';
import { trackDecoder } from '../../packets/packet-track.ts';
import { type CafIndex, cafPackets } from './read-caf.ts';

const MAX_PACKET_BYTES = 4 << 20;

export const open: OpenDecoder<CafIndex> = (source, part) => {
  const { coding, packetFrames } = part.index;
  const { offsets } = cafPackets(source);
  const packetAt = (place: number): Uint8Array => {
    const [offset = 0, end = 0] = [offsets[place], offsets[place + 1]];
    return source.read(offset, Math.min(end - offset, MAX_PACKET_BYTES));
  };
  function* packetsFrom(first: number): Generator<Uint8Array> {
    for (let place = first; place + 1 < offsets.length; place++) yield packetAt(place);
  }
  return trackDecoder(part, (frame) => {
    const first = Math.floor(frame / packetFrames);
    const endFrame = first * packetFrames + frameCounterOf(coding)(packetAt(first), undefined);
    return { endFrame, packets: packetsFrom(first) };
  });
};
