import { COMMANDS, type CommandId, commandItem, type SwitchCommandId } from '../../ipc/commands.ts';
import { attempt } from '../controls/attempt.ts';
import { useApp } from '../store/app-store.ts';
import { changeSettings } from './edit.ts';

export type CommandTable = Record<
  Exclude<CommandId, SwitchCommandId>,
  (argument?: string) => unknown
>;

let table: CommandTable | undefined;

/** The frame, which alone knows every feature, says what each command does. */
export function bindCommands(actions: CommandTable): void {
  table = actions;
}

/** Where menus, buttons and shortcuts all arrive. */
export function runCommand(command: CommandId, argument?: string): void {
  const { isEnabled, isChecked } = commandItem(command, useApp.getState());
  const { toggles } = COMMANDS[command];
  // An edit that is still on its way may be what makes undo possible.
  if (!isEnabled && command !== 'undo' && command !== 'redo') return;
  if (toggles) changeSettings({ [toggles]: !isChecked });
  else attempt(() => table?.[command as keyof CommandTable](argument));
}
