import { type ReactNode, useState } from 'react';
import type { Settings } from '../../ipc/settings.ts';
import { changeSettings } from '../actions/edit.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { useApp } from '../store/app-store.ts';

const FIELDS = [
  ['editorFont', 'Editor font', 'JetBrains Mono, 13'],
  ['trackMapFont', 'Track map font', 'Inter, 11'],
  ['soundEditor', 'Sound editor', 'a program and its arguments'],
] as const;

function Preferences({ close }: { close: Close<Partial<Settings>> }): ReactNode {
  const settings = useApp((state) => state.settings);
  // Only what is changed here is stored, so that the rest still follows `.qrtrc`.
  const [changes, setChanges] = useState<Partial<Settings>>({});
  return (
    <Modal
      title="Fonts and Sound Editor"
      className="form-dialog"
      onDismiss={close}
      onSubmit={() => close(changes)}
      buttons={
        <Button type="submit" className="primary">
          Apply
        </Button>
      }
    >
      {FIELDS.map(([key, label, placeholder]) => (
        <Labelled key={key} text={label}>
          <input
            className="field"
            placeholder={placeholder}
            spellCheck={false}
            value={changes[key] ?? settings[key]}
            onChange={({ target }) => setChanges({ ...changes, [key]: target.value })}
          />
        </Labelled>
      ))}
    </Modal>
  );
}

export async function showPreferences(): Promise<void> {
  const changes = await showDialog<Partial<Settings>>((close) => <Preferences close={close} />);
  if (changes) changeSettings(changes);
}
