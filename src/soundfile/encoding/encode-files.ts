/** Encodes the files of one job, on threads that they share. */
import type { JobControls } from '../../system/job.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import type { WrittenAudio } from '../base/written-audio.ts';
import type { CodecName } from './codecs.ts';
import { EncodingThreads } from './encoding-threads.ts';
import type { FrameSource } from './frame-source.ts';
import { writeFlac } from './write-flac.ts';

export type EncodeFile = (
  audio: WrittenAudio,
  source: FrameSource,
  path: string,
  controls: JobControls,
) => Promise<void>;

/** A lossy file takes one thread. A FLAC file takes them all, so those go one after another. */
export async function withEncoders<T>(
  codec: CodecName,
  threadCount: number,
  use: (encode: EncodeFile) => Promise<T>,
): Promise<T> {
  const [threads, flacFiles] = [new EncodingThreads(threadCount), new SerialQueue()];
  return use((audio, source, path, controls) =>
    codec === 'flac'
      ? flacFiles.run(() => writeFlac(audio, source, path, threads, controls))
      : threads.run({ codec, audio, source, path }, controls),
  ).finally(() => threads.close());
}
