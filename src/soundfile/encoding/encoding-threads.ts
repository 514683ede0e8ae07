/** The threads that encode for one job. They start as they are needed, and take tasks in order. */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { JobControls } from '../../system/job.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { FormatError } from '../base/byte-source.ts';
import type { EncodeMessage, EncodeTask, Failure } from './encode-worker.ts';

/** The system's errors have a code, by which they are put into plain words later. */
function errorOf({ message, code }: Failure): Error {
  const isSystems = /^E[A-Z]+$/.test(code ?? '');
  return isSystems ? Object.assign(new Error(message), { code }) : new FormatError(message);
}

function resultOf(worker: Worker, { signal, onProgress }: JobControls): Promise<unknown> {
  const settled = new AbortController();
  return new Promise((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason), { signal: settled.signal });
    worker.on('message', (message: EncodeMessage) => {
      if ('share' in message) onProgress?.(message.share);
      else if ('failure' in message) reject(errorOf(message.failure));
      else resolve(message.result);
    });
    worker.on('error', (error) => reject(errorOf(error)));
    worker.on('exit', () => reject(new FormatError('the encoder stopped early')));
  }).finally(() => {
    settled.abort();
    for (const event of ['message', 'error', 'exit']) worker.removeAllListeners(event);
    worker.on('error', () => undefined);
  });
}

export class EncodingThreads {
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private busyCount = 0;

  constructor(readonly count: number) {}

  /** The thread has let go of the task's files when this settles. */
  async run<Result>(task: EncodeTask, controls: JobControls): Promise<Result> {
    if (this.busyCount < this.count) this.busyCount++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let worker: Worker | undefined;
    try {
      controls.signal?.throwIfAborted();
      const script = outsideArchive(join(PACKAGE_ROOT, 'dist/node/encode-worker.js'));
      worker = this.idle.pop() ?? new Worker(script, { execArgv: [] });
      worker.postMessage(task);
      const result = await resultOf(worker, controls);
      this.idle.push(worker);
      return result as Result;
    } catch (error) {
      await worker?.terminate();
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busyCount--;
    }
  }

  /** Only once every task has settled. */
  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((worker) => worker.terminate()));
  }
}
