import { Tooltip } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { useApp } from '../store/app-store.ts';

/** Gives its one child a tooltip, unless tooltips are turned off. */
export function Tip({ text, children }: { text?: ReactNode; children: ReactElement }): ReactNode {
  const isOn = useApp((state) => state.settings.tooltips);
  if (!isOn || !text) return children;
  return (
    <Tooltip.Root>
      {/* Opening on focus would put a tip in the way of each Escape that should close a dialog. */}
      <Tooltip.Trigger asChild onFocus={(event) => event.preventDefault()}>
        {children}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tip" sideOffset={6} collisionPadding={8}>
          {text}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}
