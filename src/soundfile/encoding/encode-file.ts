import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { JobControls } from '../../system/job.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { FormatError } from '../base/byte-source.ts';
import type { EncodeRequest } from './encode-worker.ts';

interface Failure {
  readonly message: string;
  readonly code?: string;
}

/** The system's errors have a code, by which they are put into plain words later. */
function errorOf({ message, code }: Failure): Error {
  const isSystems = /^E[A-Z]+$/.test(code ?? '');
  return isSystems ? Object.assign(new Error(message), { code }) : new FormatError(message);
}

/** Encodes on a thread of its own, which has let go of both files when this settles. */
export async function encodeFile(
  request: EncodeRequest,
  { signal, onProgress }: JobControls,
): Promise<void> {
  signal?.throwIfAborted();
  const worker = new Worker(outsideArchive(join(PACKAGE_ROOT, 'dist/node/encode-worker.js')), {
    execArgv: [],
    workerData: request,
  });
  const settled = new AbortController();
  try {
    await new Promise<void>((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason), { signal: settled.signal });
      worker.on('message', (message: number | 'finished' | Failure) => {
        if (typeof message === 'number') onProgress?.(message);
        else if (message === 'finished') resolve();
        else reject(errorOf(message));
      });
      worker.on('error', (error) => reject(errorOf(error)));
      worker.on('exit', () => reject(new FormatError('the encoder stopped early')));
    });
  } finally {
    settled.abort();
    await worker.removeAllListeners('message').terminate();
  }
}
