/** Progress and cancelling, for whatever takes long. */

export interface JobControls {
  /** Cancels the job, which then rejects with the signal's reason and leaves no file behind. */
  readonly signal?: AbortSignal;
  /** Called now and then with the share that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  /** Told of each step of a job that has several, as "verifying". */
  readonly onStage?: (stage: string) => void;
}

/** Gives a job that arises in the course of something else its progress and its cancelling. */
export type JobRunner = (
  label: string,
  job: (controls: JobControls) => Promise<void>,
) => Promise<void>;

/** The controls for one step of a job, which takes its progress from `start` on by `share`. */
export function partOf(
  { signal, onProgress }: JobControls,
  start: number,
  share: number,
): JobControls {
  return { signal, onProgress: (done) => onProgress?.(start + done * share) };
}
