import { ChangeSet } from '@codemirror/state';
import type { Settings } from '../../ipc/settings.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { alert } from '../dialogs/ask.tsx';
import { request, sync } from '../link/session.ts';
import { analyseNow } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

/** A name under which the edits of one gesture become one step of undo. */
export function newGesture(): string {
  return Math.random().toString(36).slice(2);
}

/** The edits must be for the text as it is this instant. */
export function editScript(edits: readonly TextEdit[], gesture?: string): void {
  sync.edit(ChangeSet.of(edits, sync.text.length), gesture);
  analyseNow();
}

/** Runs something that the user asked for, and tells them if it fails. */
export function attempt(action: () => unknown): void {
  void (async () => action())().catch((error) => alert('That did not work', error.message));
}

export function changeSettings(changes: Partial<Settings>): void {
  // Shown at once, so that a control does not spring back while the answer is on its way.
  useApp.setState(({ settings }) => ({ settings: { ...settings, ...changes } }));
  attempt(() => request('changeSettings', changes));
}
