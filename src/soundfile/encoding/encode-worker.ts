/** A thread that encodes a whole lossy file, or a run of FLAC's frames, for each message. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import type { WrittenAudio } from '../base/written-audio.ts';
import type { CodecName } from './codecs.ts';
import type { StartEncoder } from './encoder.ts';
import type { FlacRunTask } from './flac-encoder.ts';
import { type FrameSource, readFrames } from './frame-source.ts';

interface FileTask {
  readonly codec: Exclude<CodecName, 'flac'>;
  readonly audio: WrittenAudio;
  readonly source: FrameSource;
  readonly path: string;
}

export type EncodeTask = FileTask | FlacRunTask;

export interface Failure {
  readonly message: string;
  readonly code?: string;
}

export type EncodeMessage = { share: number } | { result: unknown } | { failure: Failure };

const BLOCK_FRAMES = 32_768;

const LOADERS: Record<FileTask['codec'], () => Promise<StartEncoder>> = {
  mp3: async () => (await import('./mp3-encoder.ts')).startMp3,
  ogg: async () => (await import('./vorbis-encoder.ts')).startVorbis,
  opus: async () => (await import('./opus-encoder.ts')).startOpus,
};

function post(message: EncodeMessage): void {
  parentPort?.postMessage(message);
}

async function encodeFile({ codec, audio, source, path }: FileTask): Promise<void> {
  const { frameCount, channelCount, format } = audio;
  const frameBytes = channelCount * format.byteCount;
  const file = openSync(path, 'r+');
  const start = await LOADERS[codec]();
  const encoder = await start(audio, (bytes) => writeFileSync(file, bytes));
  const buffer = Buffer.alloc(BLOCK_FRAMES * frameBytes);
  for (let done = 0; done < frameCount; done += BLOCK_FRAMES) {
    const block = buffer.subarray(0, Math.min(BLOCK_FRAMES, frameCount - done) * frameBytes);
    readFrames(source, done * frameBytes, block);
    encoder.encode(block);
    post({ share: Math.min(1, (done + BLOCK_FRAMES) / frameCount) });
  }
  const header = encoder.finish();
  closeSync(file);
  if (header) writeFileSync(path, header, { flag: 'r+' });
  post({ result: undefined });
}

async function encodeRun(task: FlacRunTask): Promise<void> {
  post({ result: await (await import('./flac-encoder.ts')).encodeFlacRun(task) });
}

// A thread that fails is stopped, and Node then closes its files.
parentPort?.on('message', (task: EncodeTask) =>
  (task.codec === 'flac' ? encodeRun(task) : encodeFile(task)).catch((error) =>
    post({ failure: { message: error?.message ?? `${error}`, code: error?.code } }),
  ),
);
