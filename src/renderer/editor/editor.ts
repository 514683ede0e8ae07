/** The window has one editor, which its views take turns to show. */
import { autocompletion } from '@codemirror/autocomplete';
import { bracketMatching } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { highlightSelectionMatches, openSearchPanel, search } from '@codemirror/search';
import { Compartment, EditorState, type StateEffect, Transaction } from '@codemirror/state';
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  lineNumbers,
  placeholder,
  type ViewUpdate,
} from '@codemirror/view';
import { flushSync } from 'react-dom';
import type { Diagnostic } from '../../score/diagnostics.ts';
import type { Span } from '../../score/syntax/nodes.ts';
import { changeSettings } from '../actions/edit.ts';
import { newGesture } from '../controls/gesture.ts';
import type { TextChange } from '../link/document-sync.ts';
import { sync } from '../link/session.ts';
import { currentScript, useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { isEditorInUse, isEditorShowing, isWithMap } from './attention.ts';
import { complete } from './completion.ts';
import { hiddenLength, hiddenSetup, hideUpTo, setupLength } from './hidden-setup.ts';
import { noteHover } from './hover.ts';
import { keymapFor } from './keymaps.ts';
import { scriptLanguage } from './language.ts';
import { selectedLines } from './selected-lines.ts';
import { strayBytes } from './stray-bytes.ts';

/** Typing without a longer pause than this, or a jump of the cursor, is undone as one step. */
const TYPING_PAUSE_MS = 700;
const MAX_UNDERLINES = 1000;

const keys = new Compartment();
let view: EditorView | undefined;
let typing = { gesture: '', lastMs: 0 };

function lengthToHide(): number {
  return useApp.getState().settings.showSetupLines ? 0 : setupLength(currentScript());
}

function onUpdate({ transactions, selectionSet, docChanged }: ViewUpdate): void {
  if (selectionSet && !docChanged) typing.lastMs = 0;
  for (const transaction of transactions) {
    if (!transaction.docChanged || transaction.annotation(Transaction.remote)) continue;
    const isTyping = ['input.type', 'delete.backward'].some((kind) =>
      transaction.isUserEvent(kind),
    );
    const goesOn = isTyping && Date.now() - typing.lastMs < TYPING_PAUSE_MS;
    typing = { gesture: goesOn ? typing.gesture : newGesture(), lastMs: isTyping ? Date.now() : 0 };
    sync.edit(transaction.changes, typing.gesture, view);
  }
}

function createState(): EditorState {
  const hidden = lengthToHide();
  return EditorState.create({
    doc: sync.text,
    selection: { anchor: hidden },
    extensions: [
      keys.of(keymapFor(useApp.getState().settings.emacsKeys)),
      hiddenSetup(hidden),
      scriptLanguage,
      lintGutter(),
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      strayBytes,
      highlightSelectionMatches({ minSelectionLength: 2 }),
      drawSelection(),
      bracketMatching(),
      search({ top: true }),
      autocompletion({ override: [complete], icons: false }),
      noteHover,
      selectedLines,
      placeholder('playnote(snd=1, track=1, at=0)'),
      EditorView.lineWrapping,
      EditorView.clipboardInputFilter.of((text) => text.replace(/[\u2028\u2029]/g, '\n')),
      EditorView.contentAttributes.of({ 'aria-label': 'Playnote editor' }),
      // A dropped file is a sound for the table, and must not be pasted in as text.
      EditorView.domEventHandlers({ drop: (event) => event.dataTransfer?.types.includes('Files') }),
      EditorView.updateListener.of(onUpdate),
    ],
  });
}

function follow(editor: EditorView, { changes, source, isHistory }: TextChange): void {
  if (source === editor) return;
  if (!changes) {
    editor.setState(createState());
    return;
  }
  const hidden = lengthToHide();
  let cursor: number | undefined;
  changes.iterChangedRanges((_oldFrom, _oldTo, _from, to) => {
    if (isHistory && to >= hidden) cursor = to;
  });
  editor.dispatch({
    changes,
    effects: hideUpTo.of(hidden),
    annotations: Transaction.remote.of(true),
    ...(cursor === undefined ? {} : { selection: { anchor: cursor }, scrollIntoView: true }),
  });
}

function underline(editor: EditorView): void {
  const { source, score } = useAnalysis.getState().draft;
  if (source.text !== sync.text) return;
  const marks = score.diagnostics.slice(0, MAX_UNDERLINES).map((diagnostic) => ({
    ...spanOf(diagnostic),
    severity: diagnostic.severity,
    message: diagnostic.message,
  }));
  editor.dispatch(setDiagnostics(editor.state, marks));
}

function spanOf({ line, column, endColumn }: Diagnostic): Span {
  const { from, to } = sync.text.line(Math.min(line, sync.text.lines));
  return { from: Math.min(to, from + column - 1), to: Math.min(to, from + endColumn - 1) };
}

function editorView(): EditorView {
  if (view) return view;
  const editor = new EditorView({ state: createState() });
  view = editor;
  sync.subscribe((change) => follow(editor, change));
  useAnalysis.subscribe((state, before) => state.draft !== before.draft && underline(editor));
  useApp.subscribe(({ settings }, { settings: before }) => {
    const effects: StateEffect<unknown>[] = [];
    if (settings.emacsKeys !== before.emacsKeys) {
      effects.push(keys.reconfigure(keymapFor(settings.emacsKeys)));
    }
    if (settings.showSetupLines !== before.showSetupLines)
      effects.push(hideUpTo.of(lengthToHide()));
    if (effects.length > 0) editor.dispatch({ effects });
  });
  underline(editor);
  return editor;
}

export function mountEditor(parent: HTMLElement | null): void {
  if (!parent) return;
  const editor = editorView();
  parent.append(editor.dom);
  editor.dispatch({ effects: EditorView.scrollIntoView(editor.state.selection.main.head) });
}

function focusEditor(): EditorView {
  if (!isEditorShowing()) flushSync(() => useWindow.setState({ view: 'editor' }));
  editorView().focus();
  return editorView();
}

/** The selected text, if there is any and the editor is in use. */
export function editorSelection(): Span | undefined {
  const { from = 0, to = 0 } = view?.state.selection.main ?? {};
  return isEditorInUse() && to > from ? { from, to } : undefined;
}

/** None for selected text beside the map, where all of its notes are selected. */
export function editorCursorLine(): number | undefined {
  if (isWithMap() && editorSelection()) return undefined;
  return view && isEditorInUse()
    ? sync.text.lineAt(view.state.selection.main.head).number
    : undefined;
}

/** Puts the cursor there, and selects nothing, since a selection would limit the next reload. */
export function revealDiagnostic(diagnostic: Diagnostic): void {
  const editor = editorView();
  const { from } = spanOf(diagnostic);
  if (from < hiddenLength(editor.state)) changeSettings({ showSetupLines: true });
  editor.dispatch({
    selection: { anchor: from },
    effects: EditorView.scrollIntoView(from, { y: 'center' }),
  });
}

export function goToDiagnostic(diagnostic: Diagnostic): void {
  focusEditor();
  revealDiagnostic(diagnostic);
}

export function openSearch(): void {
  openSearchPanel(focusEditor());
}

/** The Edit menu's commands. */
export async function editText(action: 'cut' | 'copy' | 'paste' | 'selectAll'): Promise<void> {
  if (!isEditorInUse()) return;
  const editor = focusEditor();
  const { from, to } = editor.state.selection.main;
  if (action === 'selectAll') editor.dispatch({ selection: { anchor: 0, head: sync.text.length } });
  else if (action === 'paste') {
    const text = await navigator.clipboard.readText();
    const pasted = editor.state.replaceSelection(text.replace(/[\u2028\u2029]/g, '\n'));
    editor.dispatch(pasted, { scrollIntoView: true, userEvent: 'input.paste' });
  } else if (to > from) {
    await navigator.clipboard.writeText(editor.state.sliceDoc(from, to));
    if (action === 'cut') editor.dispatch(editor.state.replaceSelection(''));
  }
}
