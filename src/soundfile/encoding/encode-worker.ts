/** A thread that encodes one file, a block at a time, and posts the share that is done. */
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import type { WrittenAudio } from '../base/written-audio.ts';
import type { CodecName } from './codecs.ts';
import type { StartEncoder } from './encoder.ts';

/** Bare frames in a file. */
export interface FrameSource {
  readonly path: string;
  readonly dataOffset: number;
}

export interface EncodeRequest {
  readonly codec: CodecName;
  readonly audio: WrittenAudio;
  readonly source: FrameSource;
  readonly path: string;
}

const BLOCK_FRAMES = 32_768;

const LOADERS: Record<CodecName, () => Promise<StartEncoder>> = {
  flac: async () => (await import('./flac-encoder.ts')).startFlac,
  mp3: async () => (await import('./mp3-encoder.ts')).startMp3,
  ogg: async () => (await import('./vorbis-encoder.ts')).startVorbis,
  opus: async () => (await import('./opus-encoder.ts')).startOpus,
};

async function encode({ codec, audio, source, path }: EncodeRequest): Promise<void> {
  const { frameCount, channelCount, format } = audio;
  const frameBytes = channelCount * format.byteCount;
  const [from, to] = [openSync(source.path, 'r'), openSync(path, 'r+')];
  const start = await LOADERS[codec]();
  const encoder = await start(audio, (bytes) => writeFileSync(to, bytes));
  const buffer = Buffer.alloc(BLOCK_FRAMES * frameBytes);
  for (let done = 0; done < frameCount; done += BLOCK_FRAMES) {
    const block = buffer.subarray(0, Math.min(BLOCK_FRAMES, frameCount - done) * frameBytes);
    const offset = source.dataOffset + done * frameBytes;
    if (readSync(from, block, 0, block.length, offset) < block.length) {
      throw new Error('its temporary file has become shorter');
    }
    encoder.encode(block);
    parentPort?.postMessage(Math.min(1, (done + BLOCK_FRAMES) / frameCount));
  }
  const header = encoder.finish();
  closeSync(from);
  closeSync(to);
  if (header) writeFileSync(path, header, { flag: 'r+' });
}

// Node closes a thread's files when it fails or is stopped.
encode(workerData).then(
  () => parentPort?.postMessage('finished'),
  (error) => parentPort?.postMessage({ message: error?.message ?? `${error}`, code: error?.code }),
);
