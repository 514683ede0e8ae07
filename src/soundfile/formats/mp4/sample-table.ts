/** Finds an MP4 track's packets by number, from its tables as they lie in the file. */
import type { ByteSource } from '../../base/byte-source.ts';
import type { Box } from './mp4-boxes.ts';

export interface SampleTable {
  /** `stsz`, `stsc`, and `stco` or `co64`. */
  readonly sizes: Box;
  readonly runs: Box;
  readonly chunks: Box;
}

/** Gives the packets from this one on, as far as the tables and the file go. */
export type PacketsFrom = (number: number) => Generator<Buffer>;

/** The rows that follow a count at `countOffset` in a box. None unless they are all there. */
export function rowsOf(
  source: ByteSource,
  box: Box,
  countOffset: number,
  rowBytes: number,
): Buffer {
  const count = source.read(box.offset + countOffset, 4);
  const byteCount = count.length === 4 ? count.readUInt32BE() * rowBytes : 0;
  const start = box.offset + countOffset + 4;
  return source.read(
    start,
    start + byteCount <= Math.min(box.endOffset, source.size) ? byteCount : 0,
  );
}

/** There are no packets if the track states one size for all, or its runs are out of order. */
export function openSampleTable(source: ByteSource, table: SampleTable): PacketsFrom {
  const isWide = table.chunks.type === 'co64';
  const chunkBytes = isWide ? 8 : 4;
  const sizes = rowsOf(source, table.sizes, 8, 4);
  const runs = rowsOf(source, table.runs, 4, 12);
  const chunks = rowsOf(source, table.chunks, 4, chunkBytes);
  const [packetCount, chunkCount] = [sizes.length / 4, chunks.length / chunkBytes];
  const firstChunkOf = (run: number): number =>
    12 * run < runs.length ? runs.readUInt32BE(12 * run) - 1 : chunkCount;

  return function* (wanted) {
    if (firstChunkOf(0) !== 0 || source.read(table.sizes.offset + 4, 4).some(Boolean)) return;
    for (let [run, number] = [0, 0]; 12 * run < runs.length; run++) {
      const [first, end] = [firstChunkOf(run), firstChunkOf(run + 1)];
      const perChunk = runs.readUInt32BE(12 * run + 4);
      if (end <= first || end > chunkCount || perChunk === 0) return;
      const passed = Math.min(end - first, Math.floor(Math.max(0, wanted - number) / perChunk));
      number += passed * perChunk;
      for (let chunk = first + passed; chunk < end; chunk++) {
        let offset = isWide
          ? Number(chunks.readBigUInt64BE(8 * chunk))
          : chunks.readUInt32BE(4 * chunk);
        for (const last = Math.min(packetCount, number + perChunk); number < last; number++) {
          const byteCount = sizes.readUInt32BE(4 * number);
          if (offset + byteCount > source.size) return;
          if (number >= wanted) yield source.read(offset, byteCount);
          offset += byteCount;
        }
      }
    }
  };
}
