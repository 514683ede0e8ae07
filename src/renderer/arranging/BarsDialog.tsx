/** Fit to Bars and Set Tempo from Note: both ask how many bars some sound is. */
import { type ReactNode, useState } from 'react';
import type { SoundView } from '../../ipc/state.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import { bpmOfBars } from '../../score/edit/tempo.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber } from '../../score/literals.ts';
import { repeatsOf } from '../../score/repeats.ts';
import type { Note } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { within } from '../controls/quantities.ts';
import { soundName } from '../controls/sound-name.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

const USUAL_BPM = 115;

interface Question {
  readonly title: string;
  readonly action: string;
  readonly advice: string;
  readonly atSeconds: number;
  readonly seconds: number;
  readonly offers?: SoundView['tempos'];
  /** What the sound has now, which can be taken away. */
  readonly fitted?: number;
}

function BarsDialog({
  question,
  close,
}: {
  question: Question;
  close: Close<number | null>;
}): ReactNode {
  const { title, action, advice, atSeconds, seconds, offers = [], fitted } = question;
  const { score } = currentAnalysis();
  const bpmOf = (bars: number): number => bpmOfBars(score, atSeconds, bars, seconds);
  const wanted = score.tempo?.sectionAt(atSeconds).bpm ?? USUAL_BPM;
  const [bpm, setBpm] = useState(
    fitted ?? offers[0]?.bpm ?? bpmOf(2 ** Math.round(Math.log2(wanted / bpmOf(1)))),
  );
  const parseBpm = within(LIMITS.minBpm, LIMITS.maxBpm);
  return (
    <Modal
      title={title}
      className="form-dialog"
      onDismiss={close}
      onSubmit={() => close(bpm)}
      buttons={
        <>
          {fitted && <Button onClick={() => close(null)}>Do Not Fit</Button>}
          <Button className="primary" type="submit">
            {action}
          </Button>
        </>
      }
    >
      <p className="muted">{advice}</p>
      <Labelled text="Bars">
        <ValueField
          label="Bars"
          text={formatNumber(bpm / bpmOf(1), 3)}
          expects={`a number of bars that gives from ${LIMITS.minBpm} to ${LIMITS.maxBpm} BPM`}
          parse={(text) => parseBpm(String(bpmOf(Number(text))))}
          onCommit={setBpm}
        />
      </Labelled>
      <Labelled text="BPM">
        <ValueField
          label="BPM"
          text={formatNumber(bpm, 3)}
          expects={`a tempo from ${LIMITS.minBpm} to ${LIMITS.maxBpm}`}
          parse={parseBpm}
          onCommit={setBpm}
        />
      </Labelled>
      <div className="row">
        {offers.map((offer) => (
          <Button
            key={offer.source}
            aria-pressed={offer.bpm === bpm}
            onClick={() => setBpm(offer.bpm)}
          >
            {`${offer.bpm}, from its ${offer.source}`}
          </Button>
        ))}
      </div>
    </Modal>
  );
}

const askBpm = (question: Question): Promise<number | null | undefined> =>
  showDialog<number | null>((close) => <BarsDialog question={question} close={close} />);

/** With a note, the bars are those of the part that it plays or repeats. */
export async function fitToBars(snd: number, note?: Note): Promise<void> {
  const row = currentAnalysis().score.setup.sounds.get(snd);
  const sound = new Map(useApp.getState().sounds).get(row?.key ?? '');
  if (!sound || 'error' in sound) throw new Error(`Sound ${snd} has no file to measure.`);
  const period = note && repeatsOf(note)?.periodFrames;
  const frames =
    period ?? (note ? (note.endSeconds - note.skipSeconds) * sound.rate : sound.frameCount);
  const bpm = await askBpm({
    title: 'Fit to Bars',
    action: 'Fit',
    advice: `Every note of ${soundName(sound.path)} will follow the tempo, at its own pitch.`,
    atSeconds: note?.atSeconds ?? 0,
    seconds: frames / sound.rate,
    offers: sound.tempos,
    fitted: row?.bpm,
  });
  const { script, score } = currentAnalysis();
  if (bpm !== undefined) editScript(EDITS.fitSound(script, score, snd, bpm));
}

/** A note that follows the tempo needs no question: its sound has one. */
export async function setTempoFromNote(note: Note): Promise<void> {
  const bpm =
    currentAnalysis().score.setup.sounds.get(note.written.snd)?.bpm ??
    (await askBpm({
      title: 'Set Tempo from Note',
      action: 'Set Tempo',
      advice: 'How many bars is this note, or one pass of its loop?',
      atSeconds: note.atSeconds,
      seconds: repeatsOf(note)?.secondsOf(1) ?? note.lengthSeconds,
    }));
  const { script, score } = currentAnalysis();
  if (bpm) editScript(EDITS.setTempoAt(script, score, note, bpm));
}
