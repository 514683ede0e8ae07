import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Tip } from './Tip.tsx';

export interface ButtonProps extends ComponentProps<'button'> {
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
