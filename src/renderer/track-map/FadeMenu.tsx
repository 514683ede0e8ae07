import { Check } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import type { FadeShape } from '../../score/vocabulary.ts';
import { editScript } from '../actions/edit.ts';
import { attempt } from '../controls/attempt.ts';
import { useMap } from './map-store.ts';

const SHAPE_LABELS: Record<FadeShape, string> = {
  linear: 'Straight (linear)',
  trig: 'Equal power (trig)',
  invtrig: 'Gentle (invtrig)',
  exp: 'Full (exp)',
  invexp: 'Deep (invexp)',
};

/** The shapes that a fade can have, at its handle. */
export function FadeMenu({ onClose }: { readonly onClose: () => void }): ReactNode {
  const menu = useMap((state) => state.fadeMenu);
  const fade = menu?.note.written[menu.name];
  if (!menu || !fade) return null;
  const choose = (shape: string): void =>
    attempt(() =>
      editScript(EDITS.changeFade(menu.note, menu.name, { shape: shape as FadeShape })),
    );
  return (
    <DropdownMenu.Root
      open
      modal={false}
      onOpenChange={() => useMap.setState({ fadeMenu: undefined })}
    >
      <DropdownMenu.Trigger
        aria-label="Fade shape"
        className="map-anchor"
        style={{ left: menu.x, top: menu.y }}
      />
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu"
          align="start"
          onContextMenu={(event) => event.preventDefault()}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            onClose();
          }}
        >
          <DropdownMenu.RadioGroup value={fade.shape} onValueChange={choose}>
            {Object.entries(SHAPE_LABELS).map(([shape, label]) => (
              <DropdownMenu.RadioItem key={shape} value={shape} className="menu-item">
                <DropdownMenu.ItemIndicator asChild>
                  <Check aria-hidden size={14} className="menu-check" />
                </DropdownMenu.ItemIndicator>
                {label}
              </DropdownMenu.RadioItem>
            ))}
          </DropdownMenu.RadioGroup>
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
