import { type ReactNode, useState } from 'react';
import { mayLeaveScript } from '../actions/files.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { Modal } from '../controls/dialogs/dialog-stack.tsx';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';

/** Offers what a crash left behind. Backups that are put off are offered again next time. */
export function RecoveryDialog(): ReactNode {
  const backups = useApp((state) => state.backups);
  const [isPutOff, setPutOff] = useState(location.search !== '');
  if (backups.length === 0 || isPutOff) return null;

  const recover = async (id: string): Promise<void> => {
    setPutOff(true);
    if (await mayLeaveScript()) await request('recoverBackup', { id });
  };
  return (
    <Modal title="Recover unsaved work?" dismissal="Later" onDismiss={() => setPutOff(true)}>
      <p className="message">QRt ended before these changes were saved.</p>
      {backups.map(({ id, name, path, savedAtMs, isFileNewer }, index) => (
        <div key={id} className="row">
          <div className="grow">
            <strong title={path ?? undefined}>{name}</strong>
            <div className="muted">{new Date(savedAtMs).toLocaleString()}</div>
            {isFileNewer && (
              <div className="warning-text">
                The file on disk is newer: it has changes that this backup lacks. Save will ask
                before it replaces them.
              </div>
            )}
          </div>
          <Button onClick={() => attempt(() => request('discardBackup', { id }))}>Discard</Button>
          <Button
            className="primary"
            data-first={index === 0 || undefined}
            onClick={() => attempt(() => recover(id))}
          >
            Recover
          </Button>
        </div>
      ))}
    </Modal>
  );
}
