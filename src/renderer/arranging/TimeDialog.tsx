import { type ReactNode, useState } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { editScript } from '../actions/edit.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { SecondsField } from '../controls/fields.tsx';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

interface Stretch {
  readonly atSeconds: number;
  readonly lengthSeconds: number;
}

const KINDS = {
  Insert: {
    edit: EDITS.insertTime,
    advice: 'Notes that sound there are split. Later notes, marks and CD tracks move on.',
  },
  Remove: {
    edit: EDITS.removeTime,
    advice: 'This time goes from every track. Later notes, marks and CD tracks move back.',
  },
};
type Kind = keyof typeof KINDS;

function playRange(): Stretch {
  const { from, to } = useApp.getState().transport;
  return { atSeconds: from, lengthSeconds: to === null ? 1 : to - from };
}

function TimeDialog({ kind, close }: { kind: Kind; close: Close<Stretch> }): ReactNode {
  const [stretch, setStretch] = useState(playRange);
  return (
    <Modal
      title={`${kind} Time`}
      className="form-dialog"
      onDismiss={close}
      onSubmit={() => close(stretch)}
      buttons={
        <Button className="primary" type="submit" data-first>
          {kind}
        </Button>
      }
    >
      <p className="muted">{KINDS[kind].advice}</p>
      <SecondsField
        label="Start"
        value={stretch.atSeconds}
        onChange={(atSeconds) => setStretch({ ...stretch, atSeconds })}
      />
      <SecondsField
        label="Length"
        value={stretch.lengthSeconds}
        least={0.001}
        onChange={(lengthSeconds) => setStretch({ ...stretch, lengthSeconds })}
      />
    </Modal>
  );
}

async function changeTime(kind: Kind): Promise<void> {
  const stretch = await showDialog<Stretch>((close) => <TimeDialog kind={kind} close={close} />);
  if (!stretch) return;
  const { script, score } = currentAnalysis();
  editScript(KINDS[kind].edit(script, score, stretch.atSeconds, stretch.lengthSeconds));
}

export const insertTime = (): Promise<void> => changeTime('Insert');
export const removeTime = (): Promise<void> => changeTime('Remove');
