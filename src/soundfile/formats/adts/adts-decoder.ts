import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { markBefore, trackDecoder } from '../../packets/packet-track.ts';
import { type AdtsIndex, AdtsWalk } from './read-adts.ts';

export const open: OpenDecoder<AdtsIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { endFrame, place } = markBefore(part.index.marks, frame);
    return { endFrame, packets: new AdtsWalk(source, place, true) };
  });
