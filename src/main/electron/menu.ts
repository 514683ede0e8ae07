import type { MenuItemConstructorOptions } from 'electron';
import { COMMANDS, type CommandItem, type MenuItem, menusFor } from '../../ipc/commands.ts';
import type { AppState } from '../../ipc/state.ts';

/** macOS gives text fields these keys only through menu items with these roles. */
const ROLES = ['cut', 'copy', 'paste'] as const;

export function menuTemplate(
  state: AppState,
  choose: (item: CommandItem) => void,
): MenuItemConstructorOptions[] {
  const convert = (item: MenuItem): MenuItemConstructorOptions => {
    if (item === '-') return { type: 'separator' };
    // A lone & would underline the next letter.
    const label = item.label.replaceAll('&', '&&');
    if ('items' in item) {
      return { label, enabled: item.items.length > 0, submenu: item.items.map(convert) };
    }
    const role = ROLES.find((each) => each === item.command);
    return {
      label,
      enabled: item.isEnabled,
      accelerator: COMMANDS[item.command].shortcut?.replace('Mod', 'CommandOrControl'),
      // The page handles keys itself, so that the editor's Emacs keys can come first.
      registerAccelerator: false,
      ...(role ? { role } : { click: () => choose(item) }),
      ...(item.isChecked === undefined ? {} : { type: 'checkbox', checked: item.isChecked }),
    };
  };
  const appMenu = process.platform === 'darwin' ? [{ role: 'appMenu' as const }] : [];
  return [...appMenu, ...menusFor(state).map(convert)];
}
