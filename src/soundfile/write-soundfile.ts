import { open } from 'node:fs/promises';
import { QrtError } from '../system/errors.ts';
import { writeOutputFile } from '../system/output-file.ts';
import { FormatError } from './byte-source.ts';
import type { OutputFormat, WrittenAudio } from './output-format.ts';

/** Where the frames of a file that is being written go. Messages call the file `name`. */
export interface FrameTarget {
  readonly path: string;
  readonly name: string;
  readonly dataOffset: number;
}

/** Writes all of a soundfile but its frames, which `fill` puts in. The file appears only whole. */
export async function writeSoundfile<T>(
  path: string,
  output: OutputFormat,
  audio: WrittenAudio,
  fill: (target: FrameTarget) => Promise<T>,
): Promise<T> {
  const dataBytes = audio.frameCount * audio.channelCount * audio.format.byteCount;
  try {
    const { header, trailer } = output.wrap(
      { ...audio, metadata: output.keep(audio.metadata) },
      dataBytes,
    );
    return await writeOutputFile(path, async (temporaryPath) => {
      const file = await open(temporaryPath, 'r+');
      try {
        await file.writeFile(header);
        const result = await fill({ path: temporaryPath, name: path, dataOffset: header.length });
        await file.write(trailer, 0, trailer.length, header.length + dataBytes);
        return result;
      } finally {
        await file.close();
      }
    });
  } catch (error) {
    throw error instanceof FormatError
      ? new QrtError(`cannot write ${path}: ${error.message}`)
      : error;
  }
}
