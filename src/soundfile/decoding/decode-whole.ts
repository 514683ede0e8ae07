/** Has the decoding threads write a whole file's frames, past both the cache and the mixer. */
import type { NativePeakReport, SourceLayout } from '../../system/addon-types.ts';
import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { runSideBySide } from '../../system/side-by-side.ts';
import { BLOCK_FRAMES, type CodedFile } from '../base/block-grid.ts';
import { blockCountOf, codedFileOf } from './coded-files.ts';
import { decodeBlock, URGENCY } from './decoding-pool.ts';
import type { BlockOutput } from './write-block.ts';

/** `onWritten` is told how many bytes are there without a gap. */
export async function decodeWhole(
  layout: SourceLayout,
  output: BlockOutput,
  threadCount: number,
  controls: JobControls,
  onWritten?: (byteCount: number) => void,
): Promise<NativePeakReport> {
  const file = codedFileOf(layout) as CodedFile;
  const blockCount = blockCountOf(layout.frameCount);
  const blockBytes = BLOCK_FRAMES * layout.channelCount * output.format.byteCount;
  const reports: NativePeakReport[] = [];
  let writtenCount = 0;
  const steps = Array.from({ length: blockCount }, (_, block) => ({
    share: 1 / blockCount,
    async run({ onProgress }: JobControls): Promise<void> {
      const reply = await decodeBlock({ file, block, kind: 'samples', output }, URGENCY.now);
      if (reply.writeError) throw Object.assign(new Error(), reply.writeError);
      if (!reply.peaks) throw new QrtError(`cannot read ${file.name}: ${reply.error}`);
      reports[block] = reply.peaks;
      while (reports[writtenCount]) writtenCount++;
      onWritten?.(writtenCount * blockBytes);
      onProgress?.(1);
    },
  }));
  await runSideBySide(steps, controls, threadCount);
  return {
    peak: reports.reduce((most, { peak }) => Math.max(most, peak), 0),
    overCount: reports.reduce((sum, { overCount }) => sum + overCount, 0),
    firstOverFrame: reports.find(({ overCount }) => overCount > 0)?.firstOverFrame ?? -1,
  };
}
