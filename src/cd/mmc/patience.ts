/** All waiting for drives goes by this one clock. */
import { setTimeout as sleep } from 'node:timers/promises';

export const clock = {
  nowMs: (): number => performance.now(),
  sleep: (ms: number): Promise<void> => sleep(ms),
};

export interface Patience {
  readonly timeoutMs: number;
  readonly maxPauseMs?: number;
  readonly signal?: AbortSignal;
}

/** Tries until the error is not a passing one, or the time is up, and then throws that error. */
export async function retry<T>(
  { timeoutMs, maxPauseMs = 500, signal }: Patience,
  isPassing: (error: unknown) => boolean,
  attempt: () => Promise<T>,
): Promise<T> {
  const deadlineMs = clock.nowMs() + timeoutMs;
  for (let pauseMs = 1; ; pauseMs = Math.min(maxPauseMs, 2 * pauseMs)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isPassing(error) || clock.nowMs() > deadlineMs) throw error;
    }
    signal?.throwIfAborted();
    await clock.sleep(pauseMs);
  }
}
