import { ChangeSet } from '@codemirror/state';
import type { Settings } from '../../ipc/settings.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { attempt } from '../controls/attempt.ts';
import { request, sync } from '../link/session.ts';
import { analyseNow } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

/** The edits must be for the text as it is this instant. */
export function editScript(edits: readonly TextEdit[], gesture?: string): void {
  sync.edit(ChangeSet.of(edits, sync.text.length), gesture);
  analyseNow();
}

export function changeSettings(changes: Partial<Settings>): void {
  // Shown at once, so that a control does not spring back while the answer is on its way.
  useApp.setState(({ settings }) => ({ settings: { ...settings, ...changes } }));
  attempt(() => request('changeSettings', changes));
}

/** Remembers the sizes of one group of panes or columns. */
export function rememberSizes(group: string, sizes: Readonly<Record<string, number>>): void {
  changeSettings({ sizes: { ...useApp.getState().settings.sizes, [group]: sizes } });
}
