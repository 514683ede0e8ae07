import { isElectron } from '../link/connection.ts';
import { sync } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';

/** Has the browser ask before a page with unsaved work is closed. Electron's shell asks itself. */
export function guardWindow(): void {
  if (isElectron) return;
  window.addEventListener('beforeunload', (event) => {
    const isDetached = location.search !== '';
    const { file, strandedText } = useApp.getState();
    const isDirty = (file.isDirty && !isDetached) || strandedText !== undefined;
    if ((isDirty || sync.hasPendingEdits) && !useWindow.getState().hasQuit) event.preventDefault();
  });
}
