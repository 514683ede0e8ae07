import { type ReactNode, useState } from 'react';
import { request } from '../../link/session.ts';
import { Button } from '../Button.tsx';
import { Labelled } from '../Labelled.tsx';
import { type Close, Modal, showDialog } from './dialog-stack.tsx';

function NewFolderDialog({ parent, close }: { parent: string; close: Close<string> }): ReactNode {
  const [name, setName] = useState('');
  const [error, setError] = useState('');
  return (
    <Modal
      title="New Folder"
      onDismiss={close}
      onSubmit={() =>
        request('newFolder', { parent, name: name.trim() }).then(close, (failure) =>
          setError(failure.message),
        )
      }
      buttons={
        <Button type="submit" className="primary" disabled={!name.trim()}>
          Create
        </Button>
      }
    >
      <Labelled text="Folder name">
        <input
          className="field grow"
          data-first
          value={name}
          spellCheck={false}
          onChange={({ target }) => setName(target.value)}
        />
      </Labelled>
      <p className="error-text" role="alert">
        {error}
      </p>
    </Modal>
  );
}

/** Gives the path of the folder made. */
export function askForNewFolder(parent: string): Promise<string | undefined> {
  return showDialog<string>((close) => <NewFolderDialog parent={parent} close={close} />);
}
