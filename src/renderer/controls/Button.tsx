import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { type CommandId, commandItem } from '../../ipc/commands.ts';
import { shortcutLabel } from '../actions/keys.ts';
import { runCommand } from '../actions/run-command.ts';
import { useApp } from '../store/app-store.ts';
import { Tip } from './Tip.tsx';

interface ButtonProps extends ComponentProps<'button'> {
  readonly icon?: LucideIcon;
  /** Its accessible name, where it shows no words or too few. */
  readonly label?: string;
  readonly tip?: string;
  /** Its name in `.qrtrc`. */
  readonly widget?: string;
}

export function Button(props: ButtonProps): ReactNode {
  const { icon: Icon, label, tip, widget = '', className = '', children, ...rest } = props;
  return (
    <Tip text={tip ?? label}>
      <button
        type="button"
        className={`button ${children ? '' : 'icon-only'} ${className}`}
        aria-label={label}
        data-widget={`QPushButton ${widget}`}
        {...rest}
      >
        {Icon && <Icon aria-hidden size={15} />}
        {children}
      </button>
    </Tip>
  );
}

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
