import { sentence } from '../../score/literals.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import type { JobRunner } from '../../system/job.ts';
import type { Jobs } from '../jobs/jobs.ts';

/** Renders nested scripts as jobs, which every window shows and can cancel. */
export class NestedRenders {
  /** A failure stands until the script is read again, or each tile of a waveform would start anew. */
  private readonly outcomes = new WeakMap<object, Promise<void>>();

  constructor(private readonly jobs: Jobs) {}

  readonly runJob: JobRunner = async (label, job) => {
    const isDone = await this.jobs.runWhenFree(sentence(label), (controls) =>
      job(controls).then(() => true),
    );
    if (!isDone) throw new QrtError(`${label} was cancelled; Load Everything starts it again`);
  };

  async render(written: string, { nested }: Soundfile): Promise<void> {
    if (!nested || nested.isRendered()) return;
    const outcome = this.outcomes.get(nested) ?? this.runJob(`mixing ${written}`, nested.render);
    this.outcomes.set(nested, outcome);
    await outcome;
  }
}
