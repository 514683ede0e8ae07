/** Compressed files are decoded once, off the main thread, into a cache of bounded size. */
import { createHash } from 'node:crypto';
import { access, constants, mkdir, open, readdir, rm, stat, utimes } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { causeOf } from '../../system/errors.ts';
import { writeOutputFile } from '../../system/output-file.ts';
import { PACKAGE_ROOT } from '../../system/package-root.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import { userFolder } from '../../system/user-folders.ts';
import { FormatError } from '../byte-source.ts';
import type { CodedAudio } from './coded-audio.ts';
import type { Decoded, DecodeReply, DecodeRequest } from './decode-worker.ts';

/** An entry is this much JSON, padded with spaces, and then the samples. */
export const ENTRY_HEADER_BYTES = 256;
/** Raised when a decoder's results change. */
const ENTRY_VERSION = 1;
const DEFAULT_CACHE_MEGABYTES = 4096;
const WORKER_IDLE_MS = 2000;
const STALL_MS = 20_000;

const pulse = new Int32Array(new SharedArrayBuffer(4));
const queue = new SerialQueue();
/** Entries that this process has handed out, and so must not remove. */
const inUse = new Set<string>();
let worker: Worker | undefined;
let idleTimer: NodeJS.Timeout | undefined;

function retireWorker(): void {
  worker?.terminate();
  worker = undefined;
}

function askWorker(request: DecodeRequest): Promise<DecodeReply> {
  clearTimeout(idleTimer);
  worker ??= new Worker(join(PACKAGE_ROOT, 'dist/node/decode-worker.js'), {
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

async function cacheFolder(): Promise<string> {
  const prepare = async (folder: string): Promise<string> => {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await access(folder, constants.W_OK);
    return folder;
  };
  return prepare(join(userFolder('cache'), 'decoded')).catch(() =>
    prepare(join(tmpdir(), `qrt-decoded-${userInfo().uid}`)),
  );
}

/** Removes the entries that were used longest ago. */
async function trimCache(folder: string): Promise<void> {
  let room = Number(process.env.QRT_CACHE_MB || DEFAULT_CACHE_MEGABYTES) * 2 ** 20;
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const entries = await Promise.all(
    paths.map(async (path) => ({ path, stats: await stat(path).catch(() => undefined) })),
  );
  entries.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  for (const { path, stats } of entries) {
    room -= stats?.size ?? 0;
    if (room < 0 && !inUse.has(path)) await rm(path, { force: true }).catch(() => undefined);
  }
}

/** `undefined` unless the entry is there and whole. */
async function readEntry(path: string): Promise<Decoded | undefined> {
  const file = await open(path).catch(() => undefined);
  try {
    if (!file) return undefined;
    const { buffer } = await file.read(Buffer.alloc(ENTRY_HEADER_BYTES));
    const decoded = JSON.parse(buffer.toString()) as Decoded;
    const dataBytes = decoded.frameCount * decoded.channelCount * decoded.format.byteCount;
    await utimes(path, new Date(), new Date());
    return (await file.stat()).size === ENTRY_HEADER_BYTES + dataBytes ? decoded : undefined;
  } catch {
    return undefined;
  } finally {
    await file?.close();
  }
}

function writeEntry(entryPath: string, path: string, audio: CodedAudio): Promise<Decoded> {
  return writeOutputFile(entryPath, async (outputPath) => {
    const file = await open(outputPath, 'r+');
    try {
      await file.truncate(ENTRY_HEADER_BYTES);
      const reply = await askWorker({ path, audio, outputPath });
      if ('error' in reply) throw new FormatError(reply.error);
      await file.write(JSON.stringify(reply).padEnd(ENTRY_HEADER_BYTES), 0);
      return reply;
    } finally {
      await file.close();
    }
  });
}

export function decodeToCache(
  path: string,
  audio: CodedAudio,
): Promise<Decoded & { readonly entryPath: string }> {
  return queue.run(async () => {
    const { dev, ino, size, mtimeMs, ctimeMs } = await stat(path);
    const identity = [ENTRY_VERSION, path, dev, ino, size, mtimeMs, ctimeMs].join();
    const folder = await cacheFolder();
    const entryPath = join(
      folder,
      createHash('sha256').update(identity).digest('hex').slice(0, 32),
    );
    inUse.add(entryPath);
    let decoded = await readEntry(entryPath);
    if (!decoded) {
      decoded = await writeEntry(entryPath, path, audio);
      await trimCache(folder);
    }
    return { ...decoded, entryPath };
  });
}
