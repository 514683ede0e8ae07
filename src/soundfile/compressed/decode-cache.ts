/** Compressed files are decoded once, off the main thread, into a cache of bounded size. */
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { causeOf } from '../../system/errors.ts';
import { cachedFile } from '../../system/file-cache.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { FormatError } from '../byte-source.ts';
import type { CodedAudio } from './coded-audio.ts';
import type { Decoded, DecodeReply, DecodeRequest } from './decode-worker.ts';

/** An entry is this much JSON, padded with spaces, and then the samples. */
export const ENTRY_HEADER_BYTES = 256;
const WORKER_IDLE_MS = 2000;
const STALL_MS = 20_000;

const pulse = new Int32Array(new SharedArrayBuffer(4));
let worker: Worker | undefined;
let idleTimer: NodeJS.Timeout | undefined;

function retireWorker(): void {
  worker?.terminate();
  worker = undefined;
}

function askWorker(request: DecodeRequest): Promise<DecodeReply> {
  clearTimeout(idleTimer);
  worker ??= new Worker(outsideArchive(join(PACKAGE_ROOT, 'dist/node/decode-worker.js')), {
    execArgv: [],
    workerData: pulse,
  });
  const current = worker;
  current.ref();
  return new Promise((resolve) => {
    const finish = (reply: DecodeReply): void => {
      clearInterval(watchdog);
      current.off('message', finish).off('error', fail).unref();
      // A codec that has failed may have damaged its own memory.
      if ('error' in reply || reply.isDamaged) retireWorker();
      idleTimer = setTimeout(retireWorker, WORKER_IDLE_MS).unref();
      resolve(reply);
    };
    const fail = (error: unknown): void => finish({ error: `decoding failed: ${causeOf(error)}` });
    const watchdog = setInterval(() => {
      if (Atomics.exchange(pulse, 0, 0) === 0) fail('the codec is stuck');
    }, STALL_MS);
    current.on('message', finish).on('error', fail).postMessage(request);
  });
}

/** `undefined` unless the entry is whole. */
async function readEntry(path: string): Promise<Decoded | undefined> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(ENTRY_HEADER_BYTES));
    const decoded = JSON.parse(buffer.toString()) as Decoded;
    const dataBytes = decoded.frameCount * decoded.channelCount * decoded.format.byteCount;
    return (await file.stat()).size === ENTRY_HEADER_BYTES + dataBytes ? decoded : undefined;
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}

async function writeEntry(request: DecodeRequest): Promise<void> {
  const file = await open(request.outputPath, 'r+');
  try {
    await file.truncate(ENTRY_HEADER_BYTES);
    const reply = await askWorker(request);
    if ('error' in reply) throw new FormatError(reply.error);
    await file.write(JSON.stringify(reply).padEnd(ENTRY_HEADER_BYTES), 0);
  } finally {
    await file.close();
  }
}

export async function decodeToCache(
  path: string,
  audio: CodedAudio,
): Promise<Decoded & { readonly entryPath: string }> {
  const entryPath = await cachedFile(path, {
    name: 'decode 1',
    fill: (outputPath) => writeEntry({ path, audio, outputPath }),
    isWhole: async (entry) => Boolean(await readEntry(entry)),
  });
  const decoded = await readEntry(entryPath);
  if (!decoded) throw new FormatError('its decoded copy is damaged');
  return { ...decoded, entryPath };
}
