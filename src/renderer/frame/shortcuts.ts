import { COMMANDS, type CommandId } from '../../ipc/commands.ts';
import { focusedField, followTyping } from '../actions/fields.ts';
import { runAtFocus, selectedPageText } from '../actions/focus.ts';
import { IS_MAC, matchesShortcut, shortcutsOf } from '../actions/keys.ts';
import { editorSelection } from '../editor/editor.ts';
import { useApp } from '../store/app-store.ts';
import { installPaneFocus } from './pane-focus.ts';
import { installSpaceKey } from './space-key.ts';

const TEXT_COMMANDS: readonly CommandId[] = ['cut', 'copy', 'paste', 'selectAll'];
/** In the editor, these shortcuts give way to the Emacs commands on the same keys. */
const EMACS_KEYS = /^[abdeknotu]$/;

function commandFor(event: KeyboardEvent): CommandId | undefined {
  return (Object.keys(COMMANDS) as CommandId[]).find((id) =>
    shortcutsOf(id).some((keys) => matchesShortcut(event, keys)),
  );
}

/** On macOS, a key that is let through here comes back as a command from the native menu. */
function onShortcut(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  const command = commandFor(event);
  if (!command) return;
  const inEditor = target.closest('.cm-content') !== null;
  const inField = focusedField() !== undefined;

  if (inEditor && !IS_MAC && useApp.getState().settings.emacsKeys) {
    const isPrefix = command === 'cut' && !editorSelection();
    if (event.ctrlKey && (EMACS_KEYS.test(event.key) || isPrefix)) return;
  }
  if ((inEditor || inField) && TEXT_COMMANDS.includes(command)) {
    // The browser does these itself, so long as the Emacs keymap does not see them.
    if (command !== 'selectAll') event.stopPropagation();
    return;
  }
  if (command === 'copy' && selectedPageText()) return;
  event.preventDefault();
  event.stopPropagation();
  runAtFocus(command);
}

/** On Windows and Linux, letting go of Alt gives the keys to the menu bar, even after Alt+wheel. */
function keepKeysAfterAlt(): void {
  let isUsed = false;
  const note = (event: MouseEvent): void => {
    isUsed ||= event.altKey && (event.type !== 'pointermove' || event.buttons > 0);
  };
  for (const type of ['wheel', 'pointerdown', 'pointermove', 'pointerup'] as const) {
    window.addEventListener(type, note, { capture: true, passive: true });
  }
  window.addEventListener('keyup', (event) => {
    if (event.key !== 'Alt') return;
    if (isUsed) event.preventDefault();
    isUsed = false;
  });
}

export function installShortcuts(): void {
  keepKeysAfterAlt();
  followTyping();
  window.addEventListener('keydown', onShortcut, { capture: true });
  installSpaceKey();
  installPaneFocus();
}
