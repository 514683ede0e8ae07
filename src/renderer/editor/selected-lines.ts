/** Joins the caret to the map's selection. Whichever is in use leads, so neither answers itself. */
import { EditorSelection, type Extension } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from '@codemirror/view';
import { sync } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { selectLines, useSelection } from '../store/selection.ts';
import { useWindow } from '../store/window-store.ts';
import { isEditorInUse, isWithMap } from './attention.ts';

const LIT_LINE = Decoration.line({ class: 'selected-note' });

function litLines({ state, viewport }: EditorView): DecorationSet {
  const { selected } = useSelection.getState();
  if (selected.size === 0 || !isWithMap()) return Decoration.none;
  const starts: number[] = [];
  for (let start = viewport.from; start <= viewport.to; start = state.doc.lineAt(start).to + 1) {
    if (selected.has(state.doc.lineAt(start).number)) starts.push(start);
  }
  return Decoration.set(starts.map((start) => LIT_LINE.range(start)));
}

function noteLinesAtCaret({ state }: EditorView): number[] {
  const { script } = useAnalysis.getState().draft;
  const { from, to } = state.selection.main;
  return script.lines
    .slice(state.doc.lineAt(from).number - 1, state.doc.lineAt(Math.max(from, to - 1)).number)
    .filter(({ content }) => content.statement?.kind === 'playnote')
    .map(({ number }) => number);
}

function selectAtCaret(editor: EditorView): void {
  // The analysis is on its way, and this is called again when it comes.
  if (useAnalysis.getState().draft.source.text !== sync.text) return;
  const numbers = noteLinesAtCaret(editor);
  const { selected } = useSelection.getState();
  if (numbers.length === selected.size && numbers.every((number) => selected.has(number))) return;
  selectLines(numbers);
}

/** It selects no text, since that would limit the next reload. */
function showSelected(editor: EditorView): void {
  const { selected } = useSelection.getState();
  const { doc, selection } = editor.state;
  const { head } = selection.main;
  const first = [...selected].reduce((least, number) => Math.min(least, number), Infinity);
  if (isEditorInUse() || first > doc.lines) editor.dispatch({});
  else {
    const anchor = selected.has(doc.lineAt(head).number) ? head : doc.line(first).from;
    const { to } = doc.lineAt(anchor);
    const effects = EditorView.scrollIntoView(EditorSelection.range(to, anchor), { yMargin: 24 });
    editor.dispatch({ selection: { anchor }, effects });
  }
}

export const selectedLines: Extension = ViewPlugin.define(
  (editor) => {
    // Neither can be done at once, since the editor may be in the middle of an update.
    const lead = (): void =>
      queueMicrotask(() => isWithMap() && isEditorInUse() && selectAtCaret(editor));
    const follow = (): void => queueMicrotask(() => isWithMap() && showSelected(editor));
    const stops = [
      useSelection.subscribe((state, before) => state.selected !== before.selected && follow()),
      useWindow.subscribe((state, before) => state.view !== before.view && follow()),
      useAnalysis.subscribe((state, before) => state.draft !== before.draft && lead()),
    ];
    return {
      lines: litLines(editor),
      update({ selectionSet, docChanged, focusChanged }) {
        this.lines = litLines(editor);
        if (selectionSet || docChanged || (focusChanged && editor.hasFocus)) lead();
      },
      destroy() {
        for (const stop of stops) stop();
      },
    };
  },
  { decorations: ({ lines }) => lines },
);
