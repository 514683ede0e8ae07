import { Marked } from 'marked';
import effectsReference from '../../../docs/effects.md?raw';
import gestureReference from '../../../docs/gestures.md?raw';
import languageReference from '../../../docs/language.md?raw';
import { version } from '../../../package.json';
import { COMMANDS, type CommandId } from '../../ipc/commands.ts';
import { shortcutLabel } from '../actions/keys.ts';
import { alert } from '../controls/dialogs/ask.tsx';
import { Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';

/** The window cannot navigate, so links are shown as their text. */
const markdown = new Marked({
  renderer: {
    link({ tokens }) {
      return this.parser.parseInline(tokens);
    },
  },
});

async function showPage(title: string, source: string): Promise<void> {
  const html = markdown.parse(source.replace(/^# .*/, ''), { async: false });
  await showDialog((close) => (
    <Modal title={title} className="help-dialog" dismissal="Close" onDismiss={close}>
      <article
        data-first
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so keys must reach it
        tabIndex={0}
        // biome-ignore lint/security/noDangerouslySetInnerHtml: our own manual, never a user's text
        dangerouslySetInnerHTML={{ __html: html }}
      />
    </Modal>
  ));
}

export function showLanguageHelp(): Promise<void> {
  const effects = effectsReference.replace(/^#+ /gm, '#$&');
  return showPage('Language Reference', `${languageReference}\n${effects}`);
}

export function showShortcutHelp(): Promise<void> {
  const rows = (Object.keys(COMMANDS) as CommandId[]).flatMap((command) => {
    const keys = shortcutLabel(command);
    return keys ? `| ${keys} | ${COMMANDS[command].label} |` : [];
  });
  const menus = ['## Menus', '', '| keys | command |', '|---|---|', ...rows].join('\n');
  return showPage('Shortcuts and Gestures', `${gestureReference}\n${menus}`);
}

export function showAbout(): Promise<void> {
  const lineage = 'It re-creates Douglas Scott’s QRt, the port of Paul Lansky’s rt.';
  return alert(`QRt ${version}`, `A workstation for mixing soundfiles as notes.\n${lineage}`);
}
