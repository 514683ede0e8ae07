import type { MenuItemConstructorOptions } from 'electron';
import {
  COMMANDS,
  type CommandItem,
  isEditCommand,
  type MenuItem,
  menusFor,
} from '../../ipc/commands.ts';
import type { AppState } from '../../ipc/state.ts';

/**
 * The page carries out every command, since it knows what has the focus. But while one of the
 * system's dialogs is open only the Edit commands work, by the roles that reach its fields.
 */
export function menuTemplate(
  state: AppState,
  hasSystemDialog: boolean,
  choose: (item: CommandItem) => void,
): MenuItemConstructorOptions[] {
  const convert = (item: MenuItem): MenuItemConstructorOptions => {
    if (item === '-') return { type: 'separator' };
    // A lone & would underline the next letter.
    const label = item.label.replaceAll('&', '&&');
    if ('items' in item) {
      return { label, enabled: item.items.length > 0, submenu: item.items.map(convert) };
    }
    const role = isEditCommand(item.command) ? item.command : undefined;
    return {
      label,
      // A field may have something to undo when the script has not.
      enabled: role !== undefined || (item.isEnabled && !hasSystemDialog),
      accelerator: COMMANDS[item.command].shortcut?.replace('Mod', 'CommandOrControl'),
      // The page handles keys itself, so that the editor's Emacs keys can come first. macOS ignores
      // this, and gives the menu each key that the page lets through.
      registerAccelerator: false,
      ...(role && hasSystemDialog ? { role } : { click: () => choose(item) }),
      ...(item.isChecked === undefined ? {} : { type: 'checkbox', checked: item.isChecked }),
    };
  };
  const appMenu = process.platform === 'darwin' ? [{ role: 'appMenu' as const }] : [];
  return [...appMenu, ...menusFor(state).map(convert)];
}
