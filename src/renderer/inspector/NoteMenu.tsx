import { Check, ChevronRight } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { selectedNotes } from '../actions/notes.ts';
import { attempt } from '../controls/attempt.ts';
import { type MenuPlace, useNoteMenu } from '../store/note-menu.ts';
import { type Action, type Item, noteMenuItems } from './note-menu-items.ts';

const close = (): void => useNoteMenu.setState({ place: undefined });

function renderItem(item: Item, index: number, choose: (action: Action) => void): ReactNode {
  if (item === '-') return <DropdownMenu.Separator key={index} className="menu-separator" />;
  if ('items' in item) {
    return (
      <DropdownMenu.Sub key={index}>
        <DropdownMenu.SubTrigger className="menu-item">
          {item.label}
          <ChevronRight aria-hidden size={14} />
        </DropdownMenu.SubTrigger>
        <DropdownMenu.Portal>
          <DropdownMenu.SubContent className="menu" data-widget="QPopupMenu">
            {item.items.map((each, place) => renderItem(each, place, choose))}
          </DropdownMenu.SubContent>
        </DropdownMenu.Portal>
      </DropdownMenu.Sub>
    );
  }
  const { label, keys, isDisabled, isChecked } = item;
  const Entry = isChecked === undefined ? DropdownMenu.Item : DropdownMenu.CheckboxItem;
  return (
    <Entry
      key={index}
      className="menu-item"
      disabled={isDisabled}
      checked={isChecked}
      onSelect={() => choose(item)}
    >
      {isChecked && <Check aria-hidden size={14} className="menu-check" />}
      {label}
      <kbd aria-hidden>{keys}</kbd>
    </Entry>
  );
}

function OpenMenu({ place }: { readonly place: MenuPlace }): ReactNode {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const chosen = useRef<Action>(undefined);
  const choose = (action: Action): void => {
    chosen.current = action;
  };
  // The keys go back to the map, unless a click elsewhere has taken them.
  const onClosed = (event: Event): void => {
    event.preventDefault();
    if (document.activeElement === document.body) opener?.focus();
    if (chosen.current) attempt(chosen.current.run);
  };
  return (
    <DropdownMenu.Root open modal={false} onOpenChange={close}>
      <DropdownMenu.Trigger asChild aria-label="Selected notes">
        <span className="note-menu-anchor" style={{ left: place.clientX, top: place.clientY }} />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu"
          data-widget="QPopupMenu"
          side="right"
          align="start"
          sideOffset={2}
          onContextMenu={(event) => event.preventDefault()}
          onCloseAutoFocus={onClosed}
        >
          {noteMenuItems(selectedNotes(), place.seconds).map((item, index) =>
            renderItem(item, index, choose),
          )}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

/** The selected notes' context menu, which the map asks for through `useNoteMenu`. */
export function NoteMenu(): ReactNode {
  const place = useNoteMenu((state) => state.place);
  useEffect(() => close, []);
  return place && <OpenMenu key={`${place.clientX} ${place.clientY}`} place={place} />;
}
