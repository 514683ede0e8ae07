/** A long score is played from a plan of only the notes that come next, so that an edit is soon heard. */
import type { Note, Score } from '../../score/score.ts';
import type { Frames } from './read-ahead.ts';

/** A window is this long, and is doubled for as long as it holds few enough notes. */
const LEAST_SECONDS = 30;
const MOST_NOTES = 2000;
/** What is left of a window when it is renewed, which is how long JavaScript may be held up. */
const SPARE_SECONDS = 15;
/** The effects are run up from before the first frame. */
const RUN_UP_SECONDS = 5;

function spanFrom({ notes, rate }: Score, first: number): Frames {
  const leastFrames = LEAST_SECONDS * rate;
  // Index n counts the notes that the nth doubling takes in.
  const counts = new Uint32Array(33);
  for (const { startFrame } of notes) {
    if (startFrame < first) continue;
    (counts[32 - Math.clz32((startFrame - first) / leastFrames)] as number)++;
  }
  let noteCount = 0;
  for (const [doublings, count] of counts.entries()) {
    noteCount += count;
    if (noteCount > MOST_NOTES)
      return [first, first + leastFrames * 2 ** Math.max(0, doublings - 1)];
  }
  return [first, Infinity];
}

export class PlanWindow {
  readonly notes: readonly Note[];
  private readonly spans: readonly Frames[];
  private readonly spareFrames: number;

  /** `frames` are those from which playing may go on. */
  constructor(score: Score, frames: readonly number[]) {
    const { notes, rate, reverb } = score;
    const isShort = notes.length <= MOST_NOTES;
    const spans: Frames[] = isShort
      ? [[0, Infinity]]
      : [...new Set(frames)].map((frame) => spanFrom(score, frame));
    const tailFrames = (reverb?.frameCount ?? 0) + RUN_UP_SECONDS * rate;
    this.notes = notes.filter(({ startFrame, frameCount }) =>
      spans.some((span) => startFrame < span[1] && startFrame + frameCount + tailFrames > span[0]),
    );
    this.spans = spans;
    this.spareFrames = SPARE_SECONDS * rate;
  }

  /** Whether playing can go on for a good while from each of these frames. */
  serves(frames: readonly number[]): boolean {
    return frames.every((frame) =>
      this.spans.some(([first, end]) => frame >= first && frame + this.spareFrames <= end),
    );
  }
}
