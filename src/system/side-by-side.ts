/** Steps of one job that run at the same time. */
import type { JobControls } from './job.ts';

export interface Step {
  /** Of the job's progress. The shares add up to 1. */
  readonly share: number;
  run(controls: JobControls): Promise<unknown>;
}

/**
 * Starts the steps in order, `mostAtOnce` at a time. The first failure cancels the others, and is
 * thrown once they have all stopped.
 */
export async function runSideBySide(
  steps: readonly Step[],
  { signal: outer, onProgress }: JobControls,
  mostAtOnce = steps.length,
): Promise<void> {
  const running = new Set<AbortController>();
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    failures.push(error);
    for (const step of running) step.abort(failures[0]);
  };
  const cancel = (): void => fail(outer?.reason);
  outer?.throwIfAborted();
  outer?.addEventListener('abort', cancel);

  let sum = 0;
  const waiting = steps.values();
  const work = async (): Promise<void> => {
    for (const { share, run } of waiting) {
      if (failures.length > 0) return;
      let counted = 0;
      const report = (done: number): void => {
        sum += (done - counted) * share;
        counted = done;
        // Rounding leaves the whole a little to either side of 1.
        onProgress?.(sum > 1 - 1e-9 ? 1 : sum);
      };
      const step = new AbortController();
      running.add(step);
      await run({ signal: step.signal, onProgress: report }).catch(fail);
      running.delete(step);
    }
  };
  await Promise.all(Array.from({ length: Math.min(mostAtOnce, steps.length) }, work));
  outer?.removeEventListener('abort', cancel);
  if (failures.length > 0) throw failures[0];
}
