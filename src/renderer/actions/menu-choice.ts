/** A closing menu takes the focus, so what was chosen in it runs only once it has gone. */
import type { CommandId } from '../../ipc/commands.ts';
import { runAtFocus } from './focus.ts';

let choice: Parameters<typeof runAtFocus> | undefined;

export function chooseInMenu(command: CommandId, argument?: string): void {
  choice = [command, argument];
}

/** For a menu's `onCloseAutoFocus`. The focus first goes back to `focused`, if there is one. */
export function runMenuChoice(focused?: HTMLElement | null): void {
  const chosen = choice;
  choice = undefined;
  if (!chosen) return;
  queueMicrotask(() => {
    focused?.focus();
    runAtFocus(...chosen);
  });
}
