import { BlockWalk, type MatroskaIndex } from '../../containers/matroska-blocks.ts';
import { markBefore, trackDecoder } from '../../containers/packet-track.ts';
import type { OpenDecoder } from '../seekable-audio.ts';

export const open: OpenDecoder<MatroskaIndex> = (source, part) =>
  trackDecoder(part, (frame) => {
    const { endFrame, place } = markBefore(part.index.marks, frame);
    return { endFrame, packets: new BlockWalk(source, part.index.track, place) };
  });
