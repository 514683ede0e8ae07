import type { Edit } from '../../score/edit/carry-out.ts';
import type { Note, Score } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { select, selectedNotes } from '../actions/notes.ts';
import { attempt } from '../controls/attempt.ts';
import { currentAnalysis } from '../store/analysis.ts';

/** One undo step, on the selected notes as they are this instant. */
export function changeNotes(
  editsFor: (notes: Note[], score: Score) => Edit[],
  gesture?: string,
): void {
  attempt(() => {
    editScript(editsFor(selectedNotes(), currentAnalysis().score), gesture);
    // The chosen track goes with them.
    select(selectedNotes());
  });
}

export function changeEachNote(editsFor: (note: Note) => Edit[], gesture?: string): void {
  changeNotes((notes) => notes.flatMap(editsFor), gesture);
}
