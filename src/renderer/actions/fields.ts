/**
 * The Edit commands in a text field. The browser's own undo will not do: it has one history for
 * the whole page, and would run on from a field into the script's editor.
 */
import type { EditCommandId } from '../../ipc/commands.ts';

type Field = HTMLInputElement | HTMLTextAreaElement;

/** What has been typed since a field was entered or last committed, as one step of undo. */
let typing: { field: Field; before: string; undone?: string } | undefined;

export function isField(target: EventTarget | null): target is Field {
  const fields = 'input:not([type=range], [type=checkbox], [type=radio]), textarea';
  return target instanceof Element && target.matches(fields);
}

export function focusedField(): Field | undefined {
  return isField(document.activeElement) ? document.activeElement : undefined;
}

export function hasTyping(field: Field): boolean {
  return typing?.field === field;
}

function noteTyping(field: Field): void {
  typing = { field, before: typing?.field === field ? typing.before : field.value };
}

/** As if it were typed, so that the field's owner hears of it. */
function insert(text: string): void {
  document.execCommand(text ? 'insertText' : 'delete', false, text);
}

function step(field: Field, direction: 'undo' | 'redo'): void {
  if (typing?.field !== field) return;
  const text = direction === 'undo' ? typing.before : typing.undone;
  if (text === undefined || text === field.value) return;
  typing.undone = direction === 'undo' ? field.value : undefined;
  field.select();
  insert(text);
}

export async function editField(field: Field, command: EditCommandId): Promise<void> {
  if (command === 'undo' || command === 'redo') return step(field, command);
  if (command === 'selectAll') return field.select();
  const selected = field.value.slice(field.selectionStart ?? 0, field.selectionEnd ?? 0);
  const pasted = command === 'paste' ? await navigator.clipboard.readText() : '';
  if (command === 'paste' ? !pasted : !selected) return;
  if (command !== 'paste') await navigator.clipboard.writeText(selected);
  if (command === 'copy' || focusedField() !== field) return;
  noteTyping(field);
  insert(pasted);
}

export function followTyping(): void {
  const options = { capture: true };
  const onBeforeInput = (event: InputEvent): void => {
    const field = focusedField();
    if (event.inputType.startsWith('history')) event.preventDefault();
    else if (field) noteTyping(field);
  };
  const forget = (): void => {
    typing = undefined;
  };
  window.addEventListener('beforeinput', onBeforeInput, options);
  const onKeyUp = ({ key }: KeyboardEvent): void => {
    // What a field has refused is still only typing.
    if (/^(Enter|Escape)$/.test(key) && typing?.field.ariaInvalid !== 'true') forget();
  };
  window.addEventListener('focusout', forget, options);
  window.addEventListener('keyup', onKeyUp, options);
}
