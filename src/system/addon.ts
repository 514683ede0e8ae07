import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Addon, NativeJob } from './addon-types.ts';
import { causeOf, QrtError } from './errors.ts';
import type { JobControls } from './job.ts';
import { outsideArchive, PACKAGE_ROOT } from './package-root.ts';

const PROGRESS_INTERVAL_MS = 100;

let loaded: Addon | undefined;

export const addonPath = (): string =>
  process.env.QRT_ADDON ?? outsideArchive(join(PACKAGE_ROOT, 'native/build/Release/qrt.node'));

export function addon(): Addon {
  if (loaded) return loaded;
  const path = addonPath();
  // npm may have been told not to run install scripts.
  if (!existsSync(path) && !process.versions.electron && !process.env.QRT_ADDON) {
    spawnSync(process.execPath, [join(PACKAGE_ROOT, 'scripts/install.js')], {
      stdio: ['ignore', 2, 2],
    });
    if (!existsSync(path)) throw new QrtError('the mixer could not be built, for the reason above');
  }
  try {
    loaded = createRequire(import.meta.url)(path) as Addon;
  } catch (error) {
    const cause = causeOf(error).split('\n')[0];
    throw new QrtError(
      `the mixer is not built (${cause}); with a C++ compiler, make and Python installed, run "npm run install" in ${PACKAGE_ROOT}`,
    );
  }
  return loaded;
}

/** The addon's failures are about files and devices, and are worded for the user. */
export async function nativeResult<T>(promise: Promise<T>): Promise<T> {
  try {
    return await promise;
  } catch (error) {
    throw new QrtError(causeOf(error), { cause: error });
  }
}

export async function awaitJob<T>(
  job: NativeJob<T>,
  frameCount: number,
  { signal, onProgress }: JobControls,
): Promise<T> {
  const report = (): void => onProgress?.(job.framesDone() / Math.max(1, frameCount));
  const timer = setInterval(report, PROGRESS_INTERVAL_MS);
  if (signal?.aborted) job.cancel();
  signal?.addEventListener('abort', job.cancel);
  try {
    const result = await nativeResult(job.done);
    signal?.throwIfAborted();
    onProgress?.(1);
    return result;
  } finally {
    clearInterval(timer);
    signal?.removeEventListener('abort', job.cancel);
  }
}
