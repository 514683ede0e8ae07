import type { ReactNode } from 'react';
import { EDITS } from '../../../score/edit/carry-out.ts';
import { LIMITS } from '../../../score/limits.ts';
import { evenRing, LAYOUTS, speakersOf } from '../../../score/ring.ts';
import { attempt } from '../../controls/attempt.ts';
import { askForm } from '../../controls/dialogs/form.tsx';
import { Labelled } from '../../controls/Labelled.tsx';
import { within } from '../../controls/quantities.ts';
import { ValueField } from '../../controls/ValueField.tsx';
import { currentAnalysis, useAnalysis } from '../../store/analysis.ts';
import { editScript } from '../edit.ts';

export function changeSpeakers(azimuths: readonly number[]): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.setSpeakers(script, score, azimuths));
}

async function askForRing(): Promise<number[] | undefined> {
  const answer = await askForm({
    title: 'A Ring of Speakers',
    advice: 'They are evenly spaced, and numbered clockwise from the front.',
    action: 'Use This Ring',
    initial: { count: 6 },
    fields: ({ count }, change) => (
      <Labelled text="Speakers">
        <ValueField
          label="Number of speakers"
          text={String(count)}
          parse={within(3, LIMITS.channels)}
          expects={`a number from 3 to ${LIMITS.channels}`}
          onCommit={(typed) => change({ count: Math.round(typed) })}
        />
      </Labelled>
    ),
  });
  return answer ? evenRing(answer.count) : undefined;
}

export function SpeakerChooser(): ReactNode {
  const speakers = useAnalysis((state) => speakersOf(state.draft.score.setup));
  const known = Object.keys(LAYOUTS).find((name) => String(LAYOUTS[name]) === String(speakers));
  const choose = async (name: string): Promise<void> => {
    const azimuths = LAYOUTS[name] ?? (await askForRing());
    if (azimuths) changeSpeakers(azimuths);
  };
  return (
    <select
      aria-label="Speakers"
      value={known ?? ''}
      onChange={({ target }) => attempt(() => choose(target.value))}
    >
      {!known && <option value="">{speakers.length} speakers</option>}
      {Object.keys(LAYOUTS).map((name) => (
        <option key={name}>{name}</option>
      ))}
      <option>A ring of…</option>
    </select>
  );
}
