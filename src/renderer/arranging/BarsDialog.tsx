/** Fit to Bars and Set Tempo from Note: both ask how many bars some sound is. */
import type { SoundView } from '../../ipc/state.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import { bpmOfBars } from '../../score/edit/tempo.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber } from '../../score/literals.ts';
import { repeatsOf } from '../../score/repeats.ts';
import type { Note } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { Button } from '../controls/Button.tsx';
import { askForm } from '../controls/dialogs/form.tsx';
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

async function askBpm(question: Question): Promise<number | null | undefined> {
  const { atSeconds, seconds, offers = [], fitted } = question;
  const { score } = currentAnalysis();
  const bpmOf = (bars: number): number => bpmOfBars(score, atSeconds, bars, seconds);
  const wanted = score.tempo?.sectionAt(atSeconds).bpm ?? USUAL_BPM;
  const parseBpm = within(LIMITS.minBpm, LIMITS.maxBpm);
  const range = `from ${LIMITS.minBpm} to ${LIMITS.maxBpm} BPM`;
  const answer = await askForm({
    ...question,
    removal: fitted ? 'Do Not Fit' : undefined,
    initial: {
      bpm: fitted ?? offers[0]?.bpm ?? bpmOf(2 ** Math.round(Math.log2(wanted / bpmOf(1)))),
    },
    fields: (values, change) => (
      <>
        <Labelled text="Bars">
          <ValueField
            label="Bars"
            text={formatNumber(values.bpm / bpmOf(1), 3)}
            expects={`a number of bars that gives ${range}`}
            parse={(text) => parseBpm(String(bpmOf(Number(text))))}
            onCommit={(bpm) => change({ bpm })}
          />
        </Labelled>
        <Labelled text="BPM">
          <ValueField
            label="BPM"
            text={formatNumber(values.bpm, 3)}
            expects={`a tempo ${range}`}
            parse={parseBpm}
            onCommit={(bpm) => change({ bpm })}
          />
        </Labelled>
        <div className="row">
          {offers.map(({ bpm, source }) => (
            <Button key={source} aria-pressed={bpm === values.bpm} onClick={() => change({ bpm })}>
              {`${bpm}, from its ${source}`}
            </Button>
          ))}
        </div>
      </>
    ),
  });
  return answer === null ? null : answer?.bpm;
}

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
