import { createReadStream } from 'node:fs';
import { appendFile, open, rm, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError, QrtError } from '../system/errors.ts';
import { type JobControls, partOf } from '../system/job.ts';
import { hiddenPrefixFor, removeLeftovers, temporaryName } from '../system/leftovers.ts';
import { writeOutputFile } from '../system/output-file.ts';
import { runSideBySide } from '../system/side-by-side.ts';
import { FormatError } from './base/byte-source.ts';
import type { WrittenAudio } from './base/written-audio.ts';
import { type FrameSource, frameSourceAt, noteWritten } from './encoding/frame-source.ts';
import { checkWritable, type OutputFormat } from './output-format.ts';

/** Where the frames of a file that is being written go. Messages call the file `name`. */
export interface FrameTarget {
  readonly path: string;
  readonly name: string;
  readonly dataOffset: number;
  /** May be told how many bytes are there for good, without a gap, so that encoding can begin. */
  readonly onWritten?: (byteCount: number) => void;
}

/** Puts in the frames. It should heed `controls`, which also stop it if the encoding fails. */
export type Fill<T> = (target: FrameTarget, controls: JobControls) => Promise<T>;

export interface WriteControls extends JobControls {
  /** For encoding; every core by default. */
  readonly threads?: number;
  /** Of the progress, if more than filling is to be done. None by default. */
  readonly fillingShare?: number;
}

/** One of several files that are cut from the same frames. */
export interface Cut {
  readonly path: string;
  readonly firstFrame: number;
  readonly audio: WrittenAudio;
}

const COPY_BYTES = 1 << 20;

const dataBytesOf = ({ frameCount, channelCount, format }: WrittenAudio): number =>
  frameCount * channelCount * format.byteCount;

/** Lends a hidden file for bare frames. It lies beside `name`, since /tmp may be in memory. */
export async function withFrameFile<T>(
  name: string,
  use: (target: FrameTarget) => Promise<T>,
): Promise<T> {
  const prefix = hiddenPrefixFor(`${name}.pcm`);
  const path = join(dirname(name), temporaryName(prefix));
  try {
    await removeLeftovers(dirname(name), prefix);
    await writeFile(path, '', { flag: 'wx' });
    return await use({ path, name, dataOffset: 0 });
  } catch (error) {
    throw fileError('write', name, error);
  } finally {
    await rm(path, { force: true }).catch(() => undefined);
  }
}

/** `fill` is given the audio with only the metadata that the format keeps. */
async function writeChecked<T>(
  path: string,
  output: OutputFormat,
  audio: WrittenAudio,
  fill: (temporaryPath: string, kept: WrittenAudio) => Promise<T>,
): Promise<T> {
  checkWritable(path, output, audio);
  const kept = { ...audio, metadata: output.keep(audio.metadata) };
  return writeOutputFile(path, (temporaryPath) =>
    fill(temporaryPath, kept).catch((error) => {
      throw error instanceof FormatError
        ? new QrtError(`cannot write ${path}: ${error.message}`)
        : error;
    }),
  );
}

/** Fills a file of bare frames beside `name`, while `encode` reads them. */
function encodeBeside<T>(
  name: string,
  fill: Fill<T>,
  encode: (source: FrameSource, filled: Promise<T>, controls: JobControls) => Promise<void>,
  { fillingShare = 0, ...controls }: WriteControls,
): Promise<T> {
  return withFrameFile(name, async (target) => {
    const source = frameSourceAt(target.path);
    const onWritten = (byteCount: number): void => noteWritten(source, byteCount);
    let filled!: Promise<T>;
    const startFilling = async (own: JobControls): Promise<void> => {
      filled = fill({ ...target, onWritten }, own);
      await filled;
      onWritten(Number.MAX_SAFE_INTEGER);
    };
    const steps = [
      { share: fillingShare, run: startFilling },
      { share: 1 - fillingShare, run: (own: JobControls) => encode(source, filled, own) },
    ];
    await runSideBySide(steps, controls);
    return filled;
  });
}

/** Writes all of a soundfile but its frames, which `fill` puts in. The file appears only whole. */
export function writeSoundfile<T>(
  path: string,
  output: OutputFormat,
  audio: WrittenAudio,
  fill: Fill<T>,
  controls: WriteControls = {},
): Promise<T> {
  const { codec } = output;
  return writeChecked(path, output, audio, async (temporaryPath, kept) => {
    if (codec) {
      const { withEncoders } = await import('./encoding/encode-files.ts');
      return withEncoders(codec.id, controls.threads ?? availableParallelism(), (encode) =>
        encodeBeside(
          path,
          fill,
          (source, _filled, own) => encode(kept, source, temporaryPath, own),
          controls,
        ),
      );
    }
    const dataBytes = dataBytesOf(audio);
    const { header, trailer } = output.wrap(kept, dataBytes);
    const file = await open(temporaryPath, 'r+');
    try {
      await file.writeFile(header);
      const target = { path: temporaryPath, name: path, dataOffset: header.length };
      const result = await fill(target, partOf(controls, 0, 1));
      await file.write(trailer, 0, trailer.length, header.length + dataBytes);
      return result;
    } finally {
      await file.close();
    }
  });
}

function copyFrames(source: FrameSource, dataBytes: number): Fill<void> {
  return async (target, { signal, onProgress }) => {
    const start = source.dataOffset;
    const range = { start, end: start + dataBytes - 1, highWaterMark: COPY_BYTES };
    let done = 0;
    for await (const bytes of createReadStream(source.path, range)) {
      signal?.throwIfAborted();
      await appendFile(target.path, bytes);
      done += bytes.length;
      onProgress?.(done / dataBytes);
    }
  };
}

/**
 * Cuts soundfiles from the frames that `fill` puts in a hidden file beside `name`. Each appears
 * once it is whole, and none unless `fill` succeeds.
 */
export async function writeCuts<T>(
  name: string,
  output: OutputFormat,
  cuts: readonly Cut[],
  fill: Fill<T>,
  controls: WriteControls,
): Promise<T> {
  const totalFrames = cuts.reduce((sum, { audio }) => sum + audio.frameCount, 0);
  const writeEach = (
    mostAtOnce: number,
    write: (cut: Cut, source: FrameSource, filled: Promise<T>, own: JobControls) => Promise<void>,
  ): Promise<T> => {
    const writeAll = (whole: FrameSource, filled: Promise<T>, cutting: JobControls) => {
      const steps = cuts.map((cut) => {
        const dataOffset = dataBytesOf({ ...cut.audio, frameCount: cut.firstFrame });
        const run = (own: JobControls) => write(cut, { ...whole, dataOffset }, filled, own);
        return { share: cut.audio.frameCount / totalFrames, run };
      });
      return runSideBySide(steps, cutting, mostAtOnce);
    };
    return encodeBeside(name, fill, writeAll, controls);
  };
  if (!output.codec) {
    return writeEach(1, async ({ path, audio }, source, filled, own) => {
      await filled;
      await writeSoundfile(path, output, audio, copyFrames(source, dataBytesOf(audio)), own);
    });
  }
  const { withEncoders } = await import('./encoding/encode-files.ts');
  return withEncoders(output.codec.id, controls.threads ?? availableParallelism(), (encode) =>
    writeEach(cuts.length, ({ path, audio }, source, filled, own) =>
      writeChecked(path, output, audio, async (temporaryPath, kept) => {
        await encode(kept, source, temporaryPath, own);
        await filled;
      }),
    ),
  );
}
