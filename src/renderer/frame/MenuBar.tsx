import { Check, ChevronRight } from 'lucide-react';
import { Menubar } from 'radix-ui';
import { type ReactNode, useEffect, useRef } from 'react';
import { type MenuItem, menusFor } from '../../ipc/commands.ts';
import { openDialog } from '../actions/focus.ts';
import { shortcutLabel } from '../actions/keys.ts';
import { chooseInMenu, runMenuChoice } from '../actions/menu-choice.ts';
import { lastPageFocus } from '../controls/page-focus.ts';
import iconUrl from '../icon.svg';
import { useApp } from '../store/app-store.ts';
import { focusMainPane } from './pane-focus.ts';

function renderItem(item: MenuItem, index: number): ReactNode {
  if (item === '-') return <Menubar.Separator key={index} className="menu-separator" />;
  if ('items' in item) {
    return (
      <Menubar.Sub key={index}>
        <Menubar.SubTrigger className="menu-item" disabled={item.items.length === 0}>
          {item.label}
          <ChevronRight aria-hidden size={14} />
        </Menubar.SubTrigger>
        <Menubar.Portal>
          <Menubar.SubContent className="menu" data-widget="QPopupMenu">
            {item.items.map(renderItem)}
          </Menubar.SubContent>
        </Menubar.Portal>
      </Menubar.Sub>
    );
  }
  const { command, argument, label, isEnabled, isChecked } = item;
  const props = {
    className: 'menu-item',
    disabled: !isEnabled,
    onSelect: () => chooseInMenu(command, argument),
  };
  const content = (
    <>
      {isChecked && <Check aria-hidden size={14} className="menu-check" />}
      {label}
      <kbd aria-hidden>{shortcutLabel(command)}</kbd>
    </>
  );
  return isChecked === undefined ? (
    <Menubar.Item key={index} {...props}>
      {content}
    </Menubar.Item>
  ) : (
    <Menubar.CheckboxItem key={index} checked={isChecked} {...props}>
      {content}
    </Menubar.CheckboxItem>
  );
}

/** In a browser. Electron shows the same menus natively. */
export function MenuBar(): ReactNode {
  const state = useApp();
  const bar = useRef<HTMLDivElement>(null);
  const giveBack = (): void => {
    if (!bar.current?.contains(document.activeElement)) return;
    const last = lastPageFocus();
    if (last) last.focus();
    else focusMainPane();
  };
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== 'F10' || event.shiftKey || openDialog()) return;
      event.preventDefault();
      bar.current?.querySelector('button')?.focus();
    };
    window.addEventListener('keydown', onKey, true);
    return () => window.removeEventListener('keydown', onKey, true);
  }, []);
  return (
    <header className="title-row" data-widget="QMenuBar _menubar">
      <img src={iconUrl} alt="QRt" width={20} height={20} />
      <Menubar.Root
        className="menu-bar"
        ref={bar}
        onKeyDown={({ key }) => key === 'Escape' && giveBack()}
      >
        {menusFor(state).map(({ label, items }) => (
          <Menubar.Menu key={label}>
            <Menubar.Trigger>{label}</Menubar.Trigger>
            <Menubar.Portal>
              <Menubar.Content
                className="menu"
                align="start"
                sideOffset={3}
                onCloseAutoFocus={() => {
                  queueMicrotask(giveBack);
                  runMenuChoice(lastPageFocus());
                }}
                data-widget={`QPopupMenu _${label.toLowerCase()}Menu`}
              >
                {items.map(renderItem)}
              </Menubar.Content>
            </Menubar.Portal>
          </Menubar.Menu>
        ))}
      </Menubar.Root>
      <h1 title={state.file.path ?? undefined}>
        {state.file.name}
        {state.file.isDirty && <span className="muted"> — edited</span>}
      </h1>
    </header>
  );
}
