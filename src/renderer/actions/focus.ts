/** Sends what is chosen by menu or shortcut to whatever has the focus. */
import { type CommandId, isEditCommand } from '../../ipc/commands.ts';
import { attempt } from '../controls/attempt.ts';
import { alert } from '../controls/dialogs/ask.tsx';
import { runCommand } from './commands.ts';
import { editField, focusedField, hasTyping } from './fields.ts';

export function openDialog(): Element | undefined {
  return [...document.querySelectorAll('[role=dialog], [role=alertdialog]')].at(-1);
}

/** Text selected outside the editor and the fields, as in the log or the help. */
export function selectedPageText(): string {
  return document.activeElement?.closest('.cm-content') ? '' : (getSelection()?.toString() ?? '');
}

export function runAtFocus(command: CommandId, argument?: string): void {
  const dialog = openDialog();
  const field = focusedField();
  const text = selectedPageText();
  // With nothing typed, what there is to undo is the value that the field gave the script.
  const isForScript = (command === 'undo' || command === 'redo') && field && !hasTyping(field);

  if (field && isEditCommand(command) && !isForScript) attempt(() => editField(field, command));
  else if (command === 'copy' && text) attempt(() => navigator.clipboard.writeText(text));
  // Closing the window arrives as Quit, which asks before anything is lost.
  else if (!dialog || command === 'quit') {
    // Leaving a field commits what has been typed in it.
    if (!dialog) field?.blur();
    runCommand(command, argument);
  } else if (command === 'selectAll') getSelection()?.selectAllChildren(dialog);
  else if (command === 'openPath') void alert('Close the dialog first', `Then open ${argument}.`);
}
