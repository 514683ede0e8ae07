/** The mixer's floats hold 24 bits, so 32-bit samples that need no mixing are copied past it. */
import { open } from 'node:fs/promises';
import type { Rendering } from '../../engine/render/rendering.ts';
import type { RenderReport } from '../../engine/render/report.ts';
import type { SampleOptions } from '../../engine/render/run-mixer.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { type OutputFormat, sampleFormatOf } from '../../soundfile/output-format.ts';
import { writeSoundfile } from '../../soundfile/write-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import type { ChannelMap } from './channel-map.ts';
import type { Piece } from './piece.ts';
import type { EditOptions } from './pieces.ts';

const BLOCK_FRAMES = 16_384;

export function needsWordCopy(
  { layout: { format }, rate }: Soundfile,
  { picks }: ChannelMap,
  rendering: Rendering,
  options: EditOptions & SampleOptions,
): boolean {
  const {
    gain = 1,
    startSilenceSectors,
    endSilenceSectors,
    fadeInSectors,
    fadeOutSectors,
  } = options;
  const isEdited = startSilenceSectors || endSilenceSectors || fadeInSectors || fadeOutSectors;
  const isWords =
    format.coding === 'signed' && format.byteCount === 4 && `${options.bits}` === '32';
  return isWords && !!picks && !isEdited && gain === 1 && Math.round(rate) === rendering.rate;
}

export function copyWords(
  { layout }: Soundfile,
  { firstFrame, frameCount }: Piece,
  { picks = [] }: ChannelMap,
  { rate, metadata }: Rendering,
  path: string,
  output: OutputFormat,
  { signal, onProgress }: JobControls,
): Promise<RenderReport> {
  const shape = { rate, channelCount: picks.length, frameCount };
  const audio = { ...shape, format: sampleFormatOf(output, 32), metadata };
  return writeSoundfile(path, output, audio, async (target) => {
    const [from, to] = [await open(layout.path), await open(target.path, 'a')];
    let peak = 0;
    try {
      for (let done = 0; done < frameCount; done += BLOCK_FRAMES) {
        signal?.throwIfAborted();
        const count = Math.min(BLOCK_FRAMES, frameCount - done);
        const block = new DataView(new ArrayBuffer(4 * count * layout.channelCount));
        const offset = layout.dataOffset + 4 * (firstFrame + done) * layout.channelCount;
        if ((await from.read(block, 0, block.byteLength, offset)).bytesRead < block.byteLength) {
          throw new QrtError(`cannot read ${layout.path}: it has become shorter`);
        }
        const words = new DataView(new ArrayBuffer(4 * count * picks.length));
        for (let index = 0; index < count * picks.length; index++) {
          const frame = Math.floor(index / picks.length);
          const place = frame * layout.channelCount + (picks[index % picks.length] ?? 0);
          const word = block.getInt32(4 * place, !layout.format.bigEndian);
          peak = Math.max(peak, Math.abs(word) / 2 ** 31);
          words.setInt32(4 * index, word, !output.bigEndian);
        }
        await to.appendFile(new Uint8Array(words.buffer));
        onProgress?.((done + count) / frameCount);
      }
    } finally {
      await Promise.all([from.close(), to.close()]);
    }
    return { ...shape, peak };
  });
}
