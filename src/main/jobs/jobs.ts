import { isAbort, QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import type { Hub } from '../hub.ts';

/** Less progress than this is not worth a message to every window. */
const MIN_STEP = 0.002;

/** Runs one long job at a time, with progress and a way to cancel it in every window. */
export class Jobs {
  private running: { controller: AbortController; ended: Promise<unknown> } | undefined;
  private isClosed = false;

  constructor(private readonly hub: Hub) {
    hub.publish({ job: null });
  }

  /** Gives `undefined` if the job is cancelled. */
  async run<T>(
    label: string,
    job: (controls: Required<JobControls>) => Promise<T>,
    risk?: string,
  ): Promise<T | undefined> {
    if (this.running) throw new QrtError(`wait for this to finish: ${this.hub.state.job?.label}`);
    const controller = new AbortController();
    let shown = { label, share: 0, risk };
    const show = (changes: Partial<typeof shown>): void => {
      shown = { ...shown, ...changes };
      this.hub.publish({ job: shown });
    };
    show({});
    const result = job({
      signal: controller.signal,
      onProgress: (share) => share - shown.share >= MIN_STEP && show({ share }),
      onStage: (stage) => show({ label: `${label}: ${stage}` }),
    });
    this.running = { controller, ended: result.catch(() => undefined) };
    try {
      return await result;
    } catch (error) {
      if (!isAbort(error)) throw error;
      this.hub.log('info', `Cancelled: ${label}`);
      return undefined;
    } finally {
      this.running = undefined;
      this.hub.publish({ job: null });
    }
  }

  /** As `run`, for a job that nobody has just asked for, which waits its turn. */
  async runWhenFree<T>(
    label: string,
    job: (controls: Required<JobControls>) => Promise<T>,
  ): Promise<T | undefined> {
    while (this.running) await this.running.ended;
    return this.isClosed ? undefined : this.run(label, job);
  }

  /** Cancels the job that runs, and those that wait. */
  close(): Promise<void> {
    this.isClosed = true;
    return this.cancel();
  }

  /** Resolves when the job has tidied up. */
  async cancel(): Promise<void> {
    this.running?.controller.abort();
    await this.running?.ended;
  }
}
