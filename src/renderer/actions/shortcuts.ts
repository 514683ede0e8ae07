import { COMMANDS, type CommandId } from '../../ipc/commands.ts';
import { editorSelection } from '../editor/editor.ts';
import { useApp } from '../store/app-store.ts';
import { attempt } from './edit.ts';
import { IS_MAC, matchesShortcut } from './keys.ts';
import { runCommand } from './run-command.ts';
import { playOrStop } from './transport.ts';

const TEXT_COMMANDS: readonly CommandId[] = ['cut', 'copy', 'paste', 'selectAll'];
/** In the editor, these shortcuts give way to the Emacs commands on the same keys. */
const EMACS_KEYS = /^[aeknotu]$/;

function commandFor(event: KeyboardEvent): CommandId | undefined {
  return (Object.keys(COMMANDS) as CommandId[]).find((id) => {
    const { shortcut, browserShortcut } = COMMANDS[id];
    return [shortcut, browserShortcut].some((keys) => keys && matchesShortcut(event, keys));
  });
}

function onShortcut(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  const command = commandFor(event);
  if (!command || document.querySelector('[role=dialog], [role=alertdialog]')) return;
  const inEditor = target.closest('.cm-content') !== null;
  const inField = target.matches('input:not([type=range], [type=checkbox]), textarea');

  if (inEditor && !IS_MAC && useApp.getState().settings.emacsKeys) {
    const isPrefix = command === 'cut' && !editorSelection();
    if (event.ctrlKey && (EMACS_KEYS.test(event.key) || isPrefix)) return;
  }
  if ((inEditor || inField) && TEXT_COMMANDS.includes(command)) {
    // The browser does these itself, so long as the Emacs keymap does not see them.
    if (command !== 'selectAll') event.stopPropagation();
    return;
  }
  const hasOwnUndo = inField && target.dataset.typing !== undefined;
  if (hasOwnUndo && (command === 'undo' || command === 'redo')) return;
  if (command === 'copy' && getSelection()?.toString()) return;
  event.preventDefault();
  event.stopPropagation();
  // Leaving a field commits what has been typed in it.
  if (inField) target.blur();
  runCommand(command);
}

/** Space plays and stops wherever it has no other use. */
function onSpace(event: KeyboardEvent): void {
  const isIdle = (event.target as HTMLElement).matches(
    'body, [role=tab], [role=tabpanel], [type=range]',
  );
  if (event.key !== ' ' || event.defaultPrevented || event.repeat || !isIdle) return;
  event.preventDefault();
  attempt(playOrStop);
}

export function installShortcuts(): void {
  window.addEventListener('keydown', onShortcut, { capture: true });
  window.addEventListener('keydown', onSpace);
}
