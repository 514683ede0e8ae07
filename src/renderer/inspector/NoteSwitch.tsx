import type { ReactNode } from 'react';
import type { Edit } from '../../score/edit/carry-out.ts';
import type { Note } from '../../score/score.ts';
import { changeEachNote } from './change-notes.ts';

interface NoteSwitchProps {
  readonly label: string;
  readonly notes: readonly Note[];
  readonly read: (note: Note) => boolean;
  readonly write: (note: Note, isOn: boolean) => Edit[];
}

export function NoteSwitch({ label, notes, read, write }: NoteSwitchProps): ReactNode {
  const count = notes.filter(read).length;
  const showMixed = (input: HTMLInputElement | null): void => {
    if (input) input.indeterminate = count > 0 && count < notes.length;
  };
  return (
    <label className="switch">
      <input
        ref={showMixed}
        type="checkbox"
        checked={count === notes.length}
        onChange={({ target }) => changeEachNote((note) => write(note, target.checked))}
      />
      {label}
    </label>
  );
}
