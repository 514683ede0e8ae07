import { createReadStream } from 'node:fs';
import { appendFile, open, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError, QrtError } from '../system/errors.ts';
import type { JobControls } from '../system/job.ts';
import { hiddenPrefixFor, removeLeftovers, temporaryName } from '../system/leftovers.ts';
import { writeOutputFile } from '../system/output-file.ts';
import { FormatError } from './base/byte-source.ts';
import type { WrittenAudio } from './base/written-audio.ts';
import type { CodecName } from './encoding/codecs.ts';
import type { FrameSource } from './encoding/encode-worker.ts';
import { checkWritable, type OutputFormat } from './output-format.ts';

/** Where the frames of a file that is being written go. Messages call the file `name`. */
export interface FrameTarget {
  readonly path: string;
  readonly name: string;
  readonly dataOffset: number;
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

async function encode(
  codec: CodecName,
  audio: WrittenAudio,
  source: FrameSource,
  path: string,
  controls: JobControls,
): Promise<void> {
  const { encodeFile } = await import('./encoding/encode-file.ts');
  await encodeFile({ codec, audio, source, path }, controls);
}

/**
 * Writes all of a soundfile but its frames, which `fill` puts in. The file appears only whole.
 * A compressed one is encoded afterwards, under `encoding`.
 */
export function writeSoundfile<T>(
  path: string,
  output: OutputFormat,
  audio: WrittenAudio,
  fill: (target: FrameTarget) => Promise<T>,
  encoding: JobControls = {},
): Promise<T> {
  const { codec } = output;
  return writeChecked(path, output, audio, async (temporaryPath, kept) => {
    if (codec) {
      return withFrameFile(path, async (frames) => {
        const result = await fill(frames);
        await encode(codec.id, kept, frames, temporaryPath, encoding);
        return result;
      });
    }
    const dataBytes = dataBytesOf(audio);
    const { header, trailer } = output.wrap(kept, dataBytes);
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
}

/** Makes a soundfile of frames that are on disk already, in `audio.format`. */
export function writeSoundfileFrom(
  source: FrameSource,
  path: string,
  output: OutputFormat,
  audio: WrittenAudio,
  controls: JobControls,
): Promise<void> {
  const { codec } = output;
  if (codec) {
    return writeChecked(path, output, audio, (temporaryPath, kept) =>
      encode(codec.id, kept, source, temporaryPath, controls),
    );
  }
  return writeSoundfile(path, output, audio, async (target) => {
    const [start, dataBytes] = [source.dataOffset, dataBytesOf(audio)];
    const range = { start, end: start + dataBytes - 1, highWaterMark: COPY_BYTES };
    let done = 0;
    for await (const bytes of createReadStream(source.path, range)) {
      controls.signal?.throwIfAborted();
      await appendFile(target.path, bytes);
      done += bytes.length;
      controls.onProgress?.(done / dataBytes);
    }
  });
}
