import type { ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { type CommandId, commandItem } from '../../../ipc/commands.ts';
import { Button, type ButtonProps } from '../../controls/Button.tsx';
import { useApp } from '../../store/app-store.ts';
import { runCommand } from '../commands.ts';
import { shortcutLabel } from '../keys.ts';

/** A button that is named, enabled and lit as its command is in the menus. */
export function CommandButton({
  command,
  tip,
  ...rest
}: ButtonProps & { readonly command: CommandId }): ReactNode {
  const { label, isEnabled, isChecked } = useApp(
    useShallow((state) => commandItem(command, state)),
  );
  const shortcut = shortcutLabel(command);
  return (
    <Button
      label={rest.children ? undefined : label}
      tip={`${tip ?? label}${shortcut ? ` (${shortcut})` : ''}`}
      disabled={!isEnabled}
      aria-pressed={isChecked}
      onClick={() => runCommand(command)}
      {...rest}
    />
  );
}
