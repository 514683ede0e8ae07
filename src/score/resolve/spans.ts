import { firstIndexWhere } from '../search.ts';

/** `endFrame` is not included. */
export interface FrameSpan {
  readonly startFrame: number;
  endFrame: number;
}

/** Longer runs are halved, so that making room in one costs little however long the list. */
const LONGEST_RUN = 512;

/** Spans that never overlap, in order of time. They may be added in any order. */
export class Spans<T extends FrameSpan> {
  /** None is empty but a lone one. */
  private readonly runs: T[][] = [[]];

  /** The run and the place in it of the first span that ends after `frame`, or the very end. */
  private find(frame: number): [run: number, index: number] {
    const { runs } = this;
    const last = runs.at(-1) as T[];
    // Most scores are written in order of time.
    if ((last.at(-1)?.endFrame ?? frame) <= frame) return [runs.length - 1, last.length];
    const run = firstIndexWhere(
      runs.length,
      (at) => ((runs[at] as T[]).at(-1) as T).endFrame > frame,
    );
    const spans = runs[run] as T[];
    return [run, firstIndexWhere(spans.length, (at) => (spans[at] as T).endFrame > frame)];
  }

  /** The first that has a frame of this span. */
  firstMeeting({ startFrame, endFrame }: FrameSpan): T | undefined {
    const [run, index] = this.find(startFrame);
    const span = this.runs[run]?.[index];
    return span && span.startFrame < endFrame ? span : undefined;
  }

  /** It must meet none. */
  add(span: T): void {
    const [run, index] = this.find(span.startFrame);
    const spans = this.runs[run] as T[];
    if (index === spans.length) spans.push(span);
    else spans.splice(index, 0, span);
    if (spans.length > LONGEST_RUN) this.runs.splice(run + 1, 0, spans.splice(LONGEST_RUN / 2));
  }

  remove(span: T): void {
    const [run, index] = this.find(span.startFrame);
    const spans = this.runs[run] as T[];
    spans.splice(index, 1);
    if (spans.length === 0 && this.runs.length > 1) this.runs.splice(run, 1);
  }

  all(): T[] {
    return ([] as T[]).concat(...this.runs);
  }
}

/** The time that spans fill, which may overlap. They are merged only if it is asked about. */
export class BusyTime {
  private readonly merged = new Spans<FrameSpan>();
  private readonly unmerged: FrameSpan[] = [];

  add(span: FrameSpan): void {
    this.unmerged.push(span);
  }

  isFree(wanted: FrameSpan): boolean {
    const { merged, unmerged } = this;
    for (let span = unmerged.pop(); span; span = unmerged.pop()) {
      let { startFrame, endFrame } = span;
      for (let met = merged.firstMeeting(span); met; met = merged.firstMeeting(span)) {
        merged.remove(met);
        startFrame = Math.min(startFrame, met.startFrame);
        endFrame = Math.max(endFrame, met.endFrame);
      }
      merged.add({ startFrame, endFrame });
    }
    return !merged.firstMeeting(wanted);
  }
}
