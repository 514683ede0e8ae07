import { acceptCompletion, completionKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, deleteCharBackward } from '@codemirror/commands';
import { searchKeymap } from '@codemirror/search';
import { type Extension, Prec } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import { EmacsHandler, emacs } from '@replit/codemirror-emacs';
import { runCommand } from '../actions/commands.ts';

// The history belongs to the document, and not to the editor.
EmacsHandler.bindKey('C-/|C-x u|S-C--', () => runCommand('undo'));
EmacsHandler.bindKey('S-C-/', () => runCommand('redo'));
EmacsHandler.bindKey('C-h', deleteCharBackward);
// Unbound, so that Enter keeps a line's indent and can accept a completion.
EmacsHandler.bindKey('Return|M-x', undefined);

const standard = keymap.of([
  { key: 'Tab', run: acceptCompletion },
  ...completionKeymap,
  ...searchKeymap,
  ...defaultKeymap,
]);

export function keymapFor(hasEmacsKeys: boolean): Extension {
  return hasEmacsKeys ? [Prec.highest(emacs()), standard] : standard;
}
