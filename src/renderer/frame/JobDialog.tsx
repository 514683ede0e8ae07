import { type ReactNode, useEffect, useState } from 'react';
import { attempt } from '../controls/attempt.ts';
import { ask } from '../controls/dialogs/ask.tsx';
import { Modal } from '../controls/dialogs/dialog-stack.tsx';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';

/** Most renders are over before this, and a dialog would only flash. */
const DELAY_MS = 200;

export function JobDialog(): ReactNode {
  const job = useApp((state) => state.job);
  const isRunning = job !== null;
  const [isDue, setDue] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setDue(isRunning), isRunning ? DELAY_MS : 0);
    return () => clearTimeout(timer);
  }, [isRunning]);
  if (!job || !isDue) return null;
  const cancel = async (): Promise<void> => {
    if (!job.risk || (await ask('Stop now?', job.risk, ['Stop'], 'Go On')))
      await request('cancelJob', {});
  };
  return (
    <Modal title={job.label} onDismiss={() => attempt(cancel)}>
      <div className="row">
        <progress className="grow" aria-label="Progress" value={job.share} />
        <span className="numeric">{Math.floor(job.share * 100)}%</span>
      </div>
    </Modal>
  );
}
