import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { landmarkBefore } from '../../codecs/landmarks.ts';
import { trackDecoder } from '../../packets/packet-track.ts';
import { type AdtsIndex, AdtsWalk } from './read-adts.ts';

export const open: OpenDecoder<AdtsIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { firstFrame: endFrame, offset } = landmarkBefore(part.index.landmarks, frame);
    return { endFrame, packets: new AdtsWalk(source, offset, true) };
  });
