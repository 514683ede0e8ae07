/** Shortcuts, as `Mod+Shift+S`: matching them, and showing them. */
import { COMMANDS, type CommandId } from '../../ipc/commands.ts';
import { isElectron } from '../link/connection.ts';

export const IS_MAC = /Mac/.test(navigator.platform);

const PUNCTUATION: Readonly<Record<string, string>> = {
  BracketLeft: '[',
  BracketRight: ']',
  Comma: ',',
  Period: '.',
};

export function matchesShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const parts = shortcut.split('+');
  const key = parts.at(-1) ?? '';
  // With Alt, or on a layout with other letters, only the key's place is dependable.
  const byPlace = event.altKey || event.key > '\x7f' || /\d/.test(key);
  const place = PUNCTUATION[event.code] ?? event.code.replace(/^(Key|Digit)/, '');
  const pressed = byPlace ? place : event.key;
  return (
    pressed.toLowerCase() === key.toLowerCase() &&
    (IS_MAC ? event.metaKey : event.ctrlKey) === parts.includes('Mod') &&
    !(IS_MAC ? event.ctrlKey : event.metaKey) &&
    event.shiftKey === parts.includes('Shift') &&
    event.altKey === parts.includes('Alt')
  );
}

/** On macOS the browser's alternatives are left alone, since Option with a key types a character. */
export function shortcutsOf(command: CommandId): string[] {
  const { shortcut, browserShortcut } = COMMANDS[command];
  return [shortcut, IS_MAC ? undefined : browserShortcut].filter((keys) => keys !== undefined);
}

/** The shortcut that works in this shell. */
export function shortcutLabel(command: CommandId): string | undefined {
  const isKeptByBrowser = !isElectron && COMMANDS[command].browserShortcut;
  return shortcutsOf(command)[isKeptByBrowser ? 1 : 0]?.replace('Mod', IS_MAC ? 'Cmd' : 'Ctrl');
}
