import { ContextMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import { COMMANDS, type CommandId } from '../../../ipc/commands.ts';
import { chooseInMenu, runMenuChoice } from '../menu-choice.ts';

/** What a `ContextMenu.Root` opens: a plain list of commands. */
export function CommandMenu({ commands }: { commands: readonly CommandId[] }): ReactNode {
  return (
    <ContextMenu.Portal>
      <ContextMenu.Content
        className="menu"
        data-widget="QPopupMenu"
        onCloseAutoFocus={() => runMenuChoice()}
      >
        {commands.map((command) => (
          <ContextMenu.Item
            key={command}
            className="menu-item"
            onSelect={() => chooseInMenu(command)}
          >
            {COMMANDS[command].label}
          </ContextMenu.Item>
        ))}
      </ContextMenu.Content>
    </ContextMenu.Portal>
  );
}
