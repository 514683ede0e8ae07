/** Does a job again whenever a script or one of its sounds changes. */

import { setTimeout as sleep } from 'node:timers/promises';
import { filesNamedIn, stampsBehind } from '../engine/load/files-behind.ts';
import { mixOfText, ownerAt } from '../engine/load/load-mix.ts';
import type { Mix } from '../engine/mix/mix.ts';
import { LIMITS } from '../score/limits.ts';
import { isAbort, QrtError, UsageError } from '../system/errors.ts';
import { stampOf } from '../system/file-stamp.ts';
import type { JobRunner } from '../system/job.ts';
import { readTextFile } from '../system/text-file.ts';
import { playable } from './read-mix.ts';
import { printFailure, showProgress, showStatusLine } from './terminal.ts';

/** Looking, unlike being told, works on network disks and for files that are not there yet. */
const LOOK_INTERVAL_MS = 150;

const stampsOf = async (paths: readonly string[]): Promise<string> =>
  (await Promise.all(paths.map(stampOf))).join();

/** A file that is still being written is left until it has settled. */
async function untilChanged(
  paths: readonly string[],
  known: string,
  signal: AbortSignal,
): Promise<void> {
  for (let last = known; ; ) {
    await sleep(LOOK_INTERVAL_MS, undefined, { signal });
    const now = await stampsOf(paths);
    if (now !== known && now === last) return;
    last = now;
  }
}

function isMendable(error: unknown): error is QrtError {
  return error instanceof QrtError && !(error instanceof UsageError);
}

/** Returns when `stop` aborts. A change cancels the job that is under way. */
export async function watchScript(
  script: string,
  stop: AbortSignal,
  job: (mix: Mix, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const report = (error: unknown): undefined => {
    if (isMendable(error)) printFailure(error);
    else if (!isAbort(error)) throw error;
  };
  for (let isFirst = true; !stop.aborted; isFirst = false) {
    // Files are stamped before they are read, so that no change slips in between.
    const scriptStamp = await stampOf(script);
    const file = await readTextFile(script, LIMITS.scriptBytes).catch((error) =>
      isFirst ? Promise.reject(error) : report(error),
    );
    const owner = ownerAt(script);
    const sounds = await stampsBehind(filesNamedIn(file?.text ?? '', owner.folder));
    const known = [scriptStamp, ...sounds.values()].join();

    const round = new AbortController();
    const changed = untilChanged(
      [script, ...sounds.keys()],
      known,
      AbortSignal.any([stop, round.signal]),
    )
      .catch(report)
      .finally(() => round.abort());
    const runJob: JobRunner = (label, render) =>
      render({ signal: round.signal, onProgress: (share) => showProgress(label, share) }).finally(
        () => showStatusLine(''),
      );
    try {
      if (file)
        await job(playable(await mixOfText(file.text, script, { ...owner, runJob })), round.signal);
    } catch (error) {
      if (!isMendable(error)) round.abort();
      report(error);
    }
    if (!round.signal.aborted) console.error(`watching ${script}; Ctrl+C stops`);
    await changed;
  }
}
