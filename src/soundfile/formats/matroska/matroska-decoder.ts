import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { markBefore, trackDecoder } from '../../packets/packet-track.ts';
import { BlockWalk, type MatroskaIndex } from './matroska-blocks.ts';

export const open: OpenDecoder<MatroskaIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { endFrame, place } = markBefore(part.index.marks, frame);
    return { endFrame, packets: new BlockWalk(source, part.index.track, place) };
  });
