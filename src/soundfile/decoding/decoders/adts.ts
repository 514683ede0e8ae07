import { type AdtsIndex, AdtsWalk } from '../../adts.ts';
import { markBefore, trackDecoder } from '../../containers/packet-track.ts';
import type { OpenDecoder } from '../seekable-audio.ts';

export const open: OpenDecoder<AdtsIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { endFrame, place } = markBefore(part.index.marks, frame);
    return { endFrame, packets: new AdtsWalk(source, place, true) };
  });
