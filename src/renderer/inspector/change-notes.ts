import type { TextEdit } from '../../score/edit/text-edit.ts';
import type { Note, Score } from '../../score/score.ts';
import { editNotes } from '../actions/arrange.ts';
import { editScript } from '../actions/edit.ts';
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

/** For values that move no note, and so can be written all through a gesture. */
export function shapeEachNote(editsFor: (note: Note) => TextEdit[], gesture?: string): void {
  attempt(() => {
    const edits = selectedNotes().flatMap(editsFor);
    if (edits.length > 0) editScript(edits, gesture);
  });
}

export function changeEachNote(editsFor: (note: Note) => TextEdit[]): void {
  changeNotes((notes) => notes.flatMap(editsFor));
}
