/** Whether the editor is in sight, and whether commands are for it or for the map beside it. */
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';

/** Menus and the transport's buttons take the focus too, so the last panel used is what counts. */
let wasUsedLast = false;

function notePanel({ target }: Event): void {
  const panel = target instanceof Element && target.closest('.panel');
  if (panel) wasUsedLast = panel.matches('.editor-panel');
}

window.addEventListener('focusin', notePanel, { capture: true });
window.addEventListener('pointerdown', notePanel, { capture: true });
useWindow.subscribe(({ view }, before) => {
  if (view !== before.view) wasUsedLast = false;
});

export function isWithMap(): boolean {
  return useWindow.getState().view === 'map' && useApp.getState().settings.mapScript !== 'hidden';
}

export function isEditorShowing(): boolean {
  return ['main', 'editor'].includes(useWindow.getState().view) || isWithMap();
}

export function isEditorInUse(): boolean {
  return isWithMap() ? wasUsedLast : isEditorShowing();
}
