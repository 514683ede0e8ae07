import type { TextEdit } from '../../score/edit/text-edit.ts';
import type { Note, Score } from '../../score/score.ts';
import { editNotes } from '../actions/arrange.ts';
import { selectedNotes } from '../actions/notes.ts';
import { attempt } from '../controls/attempt.ts';
import { currentAnalysis } from '../store/analysis.ts';

/** One undo step, on the selected notes as they are this instant. */
export function changeNotes(editsFor: (notes: Note[], score: Score) => TextEdit[]): void {
  attempt(() => {
    const edits = editsFor(selectedNotes(), currentAnalysis().score);
    if (edits.length > 0) editNotes(edits);
  });
}

export function changeEachNote(editsFor: (note: Note) => TextEdit[]): void {
  changeNotes((notes) => notes.flatMap(editsFor));
}
