/** Space plays and stops, except in text, menus and dialogs, and on a control reached by keys. */
import { focusedField } from '../actions/fields.ts';
import { openDialog } from '../actions/focus.ts';
import { playOrStop } from '../actions/transport.ts';
import { attempt } from '../controls/attempt.ts';

const PRESSABLE = 'button, select, summary, [type=checkbox], [type=radio]';

/** Whether the focus was last moved by the pointer. A dialog gives it back, and so does not count. */
let wasClicked = false;

function mayPlay({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (key !== ' ' || ctrlKey || metaKey || altKey || openDialog() || focusedField()) return false;
  const element = target as HTMLElement;
  if (element.closest('.cm-content, [role=menu], [role=menubar]')) return false;
  return wasClicked || element.role === 'tab' || !element.matches(PRESSABLE);
}

function onSpace(event: KeyboardEvent): void {
  // The map, the source view and the table's rows have played something of their own.
  if (event.defaultPrevented || !mayPlay(event)) return;
  event.preventDefault();
  // Firefox presses a button as the key comes up, whatever became of its going down.
  if (event.type === 'keydown' && !event.repeat) attempt(playOrStop);
}

export function installSpaceKey(): void {
  const note = (isClick: boolean): void => {
    if (!openDialog()) wasClicked = isClick;
  };
  const early = { capture: true };
  window.addEventListener('pointerdown', () => note(true), early);
  window.addEventListener('keydown', ({ key }) => /^(Tab|F6)$/.test(key) && note(false), early);
  window.addEventListener('keydown', onSpace);
  window.addEventListener('keyup', onSpace);
}
