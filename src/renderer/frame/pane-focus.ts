/** Moves the keys between panes: on opening a tab, with F6, and out of a field. */
import type { ViewId } from '../../ipc/state.ts';
import { isField } from '../actions/fields.ts';
import { openDialog } from '../actions/focus.ts';
import { useWindow } from '../store/window-store.ts';

const MAIN_PANES: Record<ViewId, string> = {
  main: '.view .panel',
  tracks: '.view .panel',
  editor: '.view .cm-content',
  map: '.map-canvas canvas',
};
/** The map and the source view, which have keys of their own. */
const PICTURE = '[role=application]';
const PANES = '.file-banner, .transport, .tab-row, .view .panel';
/** Where F6 lands in a pane that has one of these. */
const LANDINGS = `${PICTURE}, .cm-content, tr[tabindex="0"], [role=tab][aria-selected=true]`;

let lastPicture: HTMLElement | undefined;

function focus(element: HTMLElement | null | undefined): void {
  if (element && !element.isContentEditable && element.tabIndex < 0) element.tabIndex = -1;
  element?.focus({ preventScroll: true });
}

export function focusMainPane(): void {
  if (!openDialog())
    focus(document.querySelector<HTMLElement>(MAIN_PANES[useWindow.getState().view]));
}

/** Arrows along the tabs keep the focus there, and a command may have placed it already. */
export function focusOpenedTab(): void {
  if (!document.activeElement?.closest('[role=tab], .view')) focusMainPane();
}

function goRound(event: KeyboardEvent): void {
  if (event.key !== 'F6' || openDialog()) return;
  event.preventDefault();
  const panes = [...document.querySelectorAll<HTMLElement>(PANES)];
  const here = panes.findLastIndex((pane) => pane.contains(document.activeElement));
  const next = panes.at((event.shiftKey ? Math.max(0, here) - 1 : here + 1) % panes.length);
  focus(next?.querySelector<HTMLElement>(LANDINGS) ?? next);
}

/** Runs after the field has had the key, and so knows whether it has refused what was typed. */
function leaveField({ key, target: field, isComposing }: KeyboardEvent): void {
  if (!/^(Enter|Escape)$/.test(key) || isComposing || !isField(field)) return;
  if (openDialog() || field.closest('form, .cm-editor') || field.ariaInvalid === 'true') return;
  const picture =
    field.closest('.panel')?.querySelector<HTMLElement>(PICTURE) ??
    (lastPicture?.isConnected ? lastPicture : document.querySelector<HTMLElement>(PICTURE));
  // With no picture to go to, Tab goes on from the field.
  if (picture) focus(picture);
  else field.blur();
}

export function installPaneFocus(): void {
  window.addEventListener('focusin', ({ target }) => {
    if (target instanceof HTMLElement && target.matches(PICTURE)) lastPicture = target;
  });
  window.addEventListener('keydown', goRound, { capture: true });
  window.addEventListener('keydown', leaveField);
}
