/** Tells the live region of the selection, of undo and redo, and of errors as they arise. */
import { isError } from '../../score/diagnostics.ts';
import { describeEdit, describeNotes } from '../actions/describe.ts';
import { selectedNotes } from '../actions/notes.ts';
import { sync } from '../link/session.ts';
import { currentAnalysis, useAnalysis } from '../store/analysis.ts';
import { announce } from '../store/announcements.ts';
import { useApp } from '../store/app-store.ts';
import { useSelection } from '../store/selection.ts';
import { useRemark } from '../store/status.ts';
import { useWindow } from '../store/window-store.ts';

/** A line that is half typed has errors that are not worth hearing. */
const TYPING_PAUSE_MS = 800;
const MOST_ERRORS_SAID = 3;

function followSelection(): void {
  useSelection.subscribe(({ selected }, { selected: before }) => {
    const isSame = selected.size === before.size && [...selected].every((line) => before.has(line));
    // The editor's caret selects notes too, and there the line itself is read out.
    if (isSame || document.activeElement?.closest('.cm-content')) return;
    announce(() => `Selected ${describeNotes(selectedNotes())}`, 'selection');
  });
}

function followErrors(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let said = new Set<string>();
  const sayNew = (): void => {
    const errors = useAnalysis.getState().draft.score.diagnostics.filter(isError);
    const fresh = errors.filter(({ message }) => !said.has(message));
    for (const { line, message } of fresh.slice(0, MOST_ERRORS_SAID))
      announce(`Error on line ${line}: ${message}`);
    if (fresh.length > MOST_ERRORS_SAID) announce(`And ${fresh.length - MOST_ERRORS_SAID} more`);
    if (said.size > 0 && errors.length === 0) announce('No errors');
    said = new Set(errors.map(({ message }) => message));
  };
  useAnalysis.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(sayNew, TYPING_PAUSE_MS);
  });
}

function followLog(): void {
  useApp.subscribe(({ log, transport }, before) => {
    const entry = log.at(-1);
    if (!entry || entry.id === before.log.at(-1)?.id) return;
    // Main's information pane speaks for itself, and mere news must not talk over the music.
    const isNews = useWindow.getState().view !== 'main' && transport.mode === 'stopped';
    if (entry.level === 'error' || entry.level === 'warning' || isNews) announce(entry.text);
  });
}

export function startAnnouncing(): void {
  followSelection();
  followErrors();
  followLog();
  useRemark.subscribe(({ text }) => text && announce(text));
  sync.subscribe(({ isHistory }) => {
    if (!isHistory) return;
    const before = useAnalysis.getState().draft;
    announce(() => describeEdit(before, currentAnalysis()), 'edit');
  });
}
