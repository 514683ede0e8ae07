/** Keeps the setup lines at the top of a script out of sight, and out of reach of Select All. */
import {
  EditorSelection,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  Transaction,
} from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import type { Script } from '../../score/script.ts';

export const hideUpTo = StateEffect.define<number>();

const hidden = StateField.define<number>({
  create: () => 0,
  update: (length, { effects }) => effects.findLast((each) => each.is(hideUpTo))?.value ?? length,
  provide: (field) =>
    EditorView.decorations.from(field, (length) =>
      Decoration.set(length > 1 ? Decoration.replace({ block: true }).range(0, length - 1) : []),
    ),
});

export function hiddenLength(state: EditorState): number {
  return state.field(hidden);
}

/** The offset of the first line after the leading setup. A line with an error ends it. */
export function setupLength({ lines, starts }: Script): number {
  let firstShown = 0;
  for (const [index, { content }] of lines.entries()) {
    const next = lines[index + 1];
    if (!next || content.section === 'score' || content.problems.length > 0) break;
    const isGapAfterSetup = index > 0 && index === firstShown && content.text.trim() === '';
    if (content.section === 'setup' || isGapAfterSetup) firstShown = index + 1;
  }
  return starts[firstShown] ?? 0;
}

const protectText = EditorState.changeFilter.of((transaction) => {
  const length = hiddenLength(transaction.startState);
  return length === 0 || transaction.annotation(Transaction.remote) ? true : [0, length];
});

const confineSelection = EditorState.transactionFilter.of((transaction) => {
  const length =
    transaction.effects.findLast((each) => each.is(hideUpTo))?.value ??
    hiddenLength(transaction.startState);
  const { anchor, head, from } = transaction.newSelection.main;
  if (from >= length) return transaction;
  const selection = EditorSelection.single(Math.max(anchor, length), Math.max(head, length));
  return [transaction, { selection, sequential: true }];
});

export function hiddenSetup(length: number): Extension {
  return [hidden.init(() => length), protectText, confineSelection];
}
