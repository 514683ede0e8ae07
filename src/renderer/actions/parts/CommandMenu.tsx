import { Check } from 'lucide-react';
import { ContextMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import { COMMANDS, type CommandId } from '../../../ipc/commands.ts';
import { chooseInMenu, runMenuChoice } from '../menu-choice.ts';

/** A command that this menu shows as a switch. */
interface Switch {
  readonly command: CommandId;
  readonly label: string;
  readonly isOn: boolean;
}

/** What a `ContextMenu.Root` opens: a plain list of commands. */
export function CommandMenu({
  commands,
}: {
  commands: readonly (CommandId | Switch)[];
}): ReactNode {
  return (
    <ContextMenu.Portal>
      <ContextMenu.Content
        className="menu"
        data-widget="QPopupMenu"
        onCloseAutoFocus={() => runMenuChoice()}
      >
        {commands.map((item) =>
          typeof item === 'string' ? (
            <ContextMenu.Item key={item} className="menu-item" onSelect={() => chooseInMenu(item)}>
              {COMMANDS[item].label}
            </ContextMenu.Item>
          ) : (
            <ContextMenu.CheckboxItem
              key={item.command}
              className="menu-item"
              checked={item.isOn}
              onSelect={() => chooseInMenu(item.command)}
            >
              <ContextMenu.ItemIndicator asChild>
                <Check aria-hidden size={14} className="menu-check" />
              </ContextMenu.ItemIndicator>
              {item.label}
            </ContextMenu.CheckboxItem>
          ),
        )}
      </ContextMenu.Content>
    </ContextMenu.Portal>
  );
}
