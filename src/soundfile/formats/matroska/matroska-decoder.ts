import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { landmarkBefore } from '../../codecs/landmarks.ts';
import { trackDecoder } from '../../packets/packet-track.ts';
import { BlockWalk, type MatroskaIndex } from './matroska-blocks.ts';

export const open: OpenDecoder<MatroskaIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { firstFrame: endFrame, offset } = landmarkBefore(part.index.landmarks, frame);
    return { endFrame, packets: new BlockWalk(source, part.index.track, offset) };
  });
