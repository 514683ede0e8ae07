/** The limit of notes that sound at once. */
import type { Diagnostic } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import { formatClock, withThousands } from '../literals.ts';
import type { Note } from '../score.ts';
import type { Reporter } from './reporter.ts';

const LIMIT = `the limit is ${withThousands(LIMITS.notesAtOnce)} notes at once`;
const SLOT_COUNT = 4096;

export const isOfCrowding = ({ message }: Diagnostic): boolean => message.startsWith(LIMIT);

/** Counts the notes that touch each slot of time. That is never too few, and needs no sorting. */
function mayBeCrowded(notes: readonly Note[], mixFrames: number): boolean {
  const slotsPerFrame = SLOT_COUNT / (mixFrames + 1);
  const changes = new Int32Array(SLOT_COUNT + 1);
  for (const { startFrame, frameCount } of notes) {
    if (frameCount === 0) continue;
    (changes[Math.floor(startFrame * slotsPerFrame)] as number)++;
    (changes[Math.floor((startFrame + frameCount) * slotsPerFrame) + 1] as number)--;
  }
  let count = 0;
  return changes.some((change) => {
    count += change;
    return count > LIMITS.notesAtOnce;
  });
}

/** Reports the first note that is one too many. */
export function checkCrowding(
  notes: readonly Note[],
  mixFrames: number,
  rate: number,
  reporter: Reporter,
): void {
  if (notes.length <= LIMITS.notesAtOnce || !mayBeCrowded(notes, mixFrames)) return;
  const heard = notes.filter(({ frameCount }) => frameCount > 0);
  const starts = Float64Array.from(heard, ({ startFrame }) => startFrame).sort();
  const ends = Float64Array.from(heard, (note) => note.startFrame + note.frameCount).sort();
  const index = starts.findIndex((start, at) => (ends[at - LIMITS.notesAtOnce] ?? 0) > start);
  const frame = starts[index];
  if (frame === undefined) return;
  const together = heard.filter(({ startFrame }) => startFrame === frame);
  const { line } = together[index - starts.indexOf(frame)] as Note;
  reporter.error(
    line,
    undefined,
    `${LIMIT}, and this one passes it at ${formatClock(frame / rate)}`,
  );
}
