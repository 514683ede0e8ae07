/** The notes of one track, in order of time and, where they are layered, in rows. */
import { LIMITS } from '../../score/limits.ts';
import { spanOf } from '../../score/resolve/track-lanes.ts';
import type { Note } from '../../score/score.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { ALONE, type Slot } from './geometry.ts';

const byStart = (a: Note, b: Note): number =>
  a.atSeconds - b.atSeconds || a.line.number - b.line.number;

export class Lane {
  /** The most rows that it has anywhere. */
  rowCount = 1;
  /** For each note, the latest end among it and those before it. */
  private readonly reachSeconds: Float64Array;
  private readonly rows: Uint16Array;
  private readonly rowCounts: Uint16Array;

  constructor(
    readonly notes: Note[],
    readonly loudestGain: number,
    isLayered: boolean,
    rate: number,
  ) {
    notes.sort(byStart);
    let reach = 0;
    this.reachSeconds = new Float64Array(notes.length);
    notes.forEach(({ atSeconds, lengthSeconds }, index) => {
      reach = Math.max(reach, atSeconds + lengthSeconds);
      this.reachSeconds[index] = reach;
    });
    this.rows = new Uint16Array(isLayered ? notes.length : 0);
    this.rowCounts = new Uint16Array(this.rows.length);
    if (isLayered) this.fillRows(rate);
  }

  /** Each note takes the highest row that is free. */
  private fillRows(rate: number): void {
    let rowEnds: number[] = [];
    /** No row is free before the one, and every row is from the other. */
    let [soonest, latest] = [Infinity, 0];
    let firstOfGroup = 0;
    const closeGroup = (past: number): void => {
      const count = Math.min(rowEnds.length, LIMITS.notesAtOnce);
      this.rowCounts.fill(count, firstOfGroup, past);
      this.rowCount = Math.max(this.rowCount, count);
      [rowEnds, soonest, firstOfGroup] = [[], Infinity, past];
    };
    this.notes.forEach((note, index) => {
      const { startFrame, endFrame } = spanOf(note, rate);
      if (startFrame >= latest) closeGroup(index);
      let row = startFrame < soonest ? -1 : rowEnds.findIndex((end) => end <= startFrame);
      if (row < 0) {
        row = rowEnds.length;
        if (startFrame >= soonest) soonest = rowEnds.reduce((a, b) => Math.min(a, b));
      }
      rowEnds[row] = endFrame;
      soonest = Math.min(soonest, endFrame);
      latest = Math.max(latest, endFrame);
      this.rows[index] = row % LIMITS.notesAtOnce;
    });
    closeGroup(this.notes.length);
  }

  /** A copy of a note, on the same line and at the same time, has its slot. */
  slotOf(note: Note): Slot {
    if (this.rowCount === 1) return ALONE;
    const { notes } = this;
    let index = firstIndexWhere(notes.length, (at) => byStart(notes[at] as Note, note) >= 0);
    if (notes[index]?.line !== note.line) index++;
    if (notes[index]?.line !== note.line) return ALONE;
    return { row: this.rows[index] as number, rowCount: this.rowCounts[index] as number };
  }

  /** The notes that reach into a span of time. */
  between(from: number, to: number): Note[] {
    const { notes, reachSeconds } = this;
    return notes
      .slice(
        firstIndexWhere(notes.length, (index) => (reachSeconds[index] as number) >= from),
        firstIndexWhere(notes.length, (index) => (notes[index] as Note).atSeconds > to),
      )
      .filter(({ atSeconds, lengthSeconds }) => atSeconds + lengthSeconds >= from);
  }
}
