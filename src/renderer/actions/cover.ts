import { ChangeSet, type Text } from '@codemirror/state';
import { makeWay, type Version } from '../../score/edit/make-way.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { newGesture } from '../controls/gesture.ts';
import { sync } from '../link/session.ts';
import { analyseNow, currentAnalysis } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';

/** How to give back what the selected notes cover, for as long as nothing else has happened. */
let covered:
  | { text: Text; selected: ReadonlySet<number>; before: Version; uncover: ChangeSet }
  | undefined;

/**
 * Changes some notes, and trims or splits those that they then cover, as one undo step. A note
 * that is moved in steps, each with a `gesture`, leaves whole the notes that it only passes over.
 */
export function editNotes(edits: readonly TextEdit[], gesture?: string): void {
  let changes = ChangeSet.of(edits, sync.text.length);
  if (changes.empty) return;
  let before: Version = currentAnalysis();
  const isUntouched =
    covered?.text === sync.text && covered.selected === useSelection.getState().selected;
  if (gesture && covered && isUntouched && !touchesLinesOf(covered.uncover, edits)) {
    changes = covered.uncover.compose(changes.map(covered.uncover));
    before = covered.before;
  }
  const step = gesture ?? newGesture();
  sync.edit(changes, step);
  const way = ChangeSet.of(makeWay(before, currentAnalysis()), sync.text.length);
  const uncover = way.invert(sync.text);
  sync.edit(way, step);
  const { selected } = useSelection.getState();
  covered = way.empty ? undefined : { text: sync.text, selected, before, uncover };
  analyseNow();
}

function touchesLinesOf(changes: ChangeSet, edits: readonly TextEdit[]): boolean {
  return edits.some((edit) => {
    const { from, to } = sync.text.lineAt(edit.from);
    return changes.touchesRange(from, to);
  });
}
