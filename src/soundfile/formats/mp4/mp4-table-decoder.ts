/** For a track whose packets are all of one length. Its threads need not load mediabunny. */
import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { type TrackIndex, trackDecoder } from '../../packets/packet-track.ts';
import { openSampleTable, type SampleTable } from './sample-table.ts';

interface TableIndex extends TrackIndex {
  readonly table: SampleTable;
  readonly usualFrames: number;
}

export const open: OpenDecoder<TableIndex> = (source, part) => {
  const { table, usualFrames } = part.index;
  const packetsFrom = openSampleTable(source, table);
  return trackDecoder(part, (frame) => {
    const number = Math.max(0, Math.floor(frame / usualFrames) - 1);
    return { endFrame: (number + 1) * usualFrames, packets: packetsFrom(number) };
  });
};
