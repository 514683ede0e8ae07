import { type ReactNode, useState } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { parseBeats } from '../../score/tempo.ts';
import { editScript } from '../actions/edit.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import {
  formatLength,
  formatMixTime,
  lengthAdvice,
  parseLength,
  parseMixTime,
  shownTempo,
  tempoNow,
  timeAdvice,
} from '../store/time-units.ts';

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

/** A length in beats depends on where it starts, so it is kept as text. */
function playRange(): { atSeconds: number; typedLength: string } {
  const { from, to } = useApp.getState().transport;
  const tempo = shownTempo();
  if (!tempo) return { atSeconds: from, typedLength: String(to === null ? 1 : to - from) };
  const beats = to === null ? tempo.sectionAt(from).beatsPerBar : tempo.beatsBetween(from, to);
  return { atSeconds: from, typedLength: `${beats}b` };
}

function TimeDialog({ kind, close }: { kind: Kind; close: Close<Stretch> }): ReactNode {
  const [stretch, setStretch] = useState(playRange);
  const { atSeconds, typedLength } = stretch;
  const beats = kind === 'Insert' ? parseBeats(typedLength) : undefined;
  // Inserted beats are those of the tempo that comes before.
  const bpm = tempoNow()?.sectionAt(atSeconds - 1e-6).bpm;
  const lengthSeconds =
    beats && bpm ? (60 * beats) / bpm : (parseLength(typedLength, atSeconds) ?? 0);
  return (
    <Modal
      title={`${kind} Time`}
      className="form-dialog"
      onDismiss={close}
      onSubmit={() => close({ atSeconds, lengthSeconds })}
      buttons={
        <Button className="primary" type="submit" data-first>
          {kind}
        </Button>
      }
    >
      <p className="muted">{KINDS[kind].advice}</p>
      <Labelled text="Start">
        <ValueField
          label="Start"
          text={formatMixTime(atSeconds)}
          expects={timeAdvice()}
          parse={parseMixTime}
          onCommit={(seconds) => setStretch({ ...stretch, atSeconds: seconds })}
        />
      </Labelled>
      <Labelled text="Length">
        <ValueField
          label="Length"
          text={parseBeats(typedLength) ? typedLength : formatLength(lengthSeconds, atSeconds)}
          expects={lengthAdvice()}
          parse={(text) => (parseLength(text, atSeconds) ? text : undefined)}
          onCommit={(typedLength) => setStretch({ ...stretch, typedLength })}
        />
      </Labelled>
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
