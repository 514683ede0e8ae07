import { EDITS } from '../../score/edit/carry-out.ts';
import { DEFAULTS } from '../../score/limits.ts';
import type { Duck } from '../../score/statements.ts';
import { editScript } from '../actions/edit.ts';
import { chosenTrack } from '../actions/track-edits.ts';
import { askForm } from '../controls/dialogs/form.tsx';
import { SecondsField } from '../controls/fields.tsx';
import { DECIBELS } from '../controls/gain-scale.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { within } from '../controls/quantities.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { currentAnalysis } from '../store/analysis.ts';

/** For the chosen track. It offers the track with the most notes, which is likeliest the voice. */
export async function duckTrack(): Promise<void> {
  const track = chosenTrack();
  const { ducks, notes, setup, trackCount } = currentAnalysis().score;
  const others = Array.from({ length: trackCount }, (_, index) => index + 1).filter(
    (each) => each !== track,
  );
  const notesOn = Map.groupBy(notes, (note) => note.track);
  const [busiest] = others.toSorted(
    (a, b) => (notesOn.get(b)?.length ?? 0) - (notesOn.get(a)?.length ?? 0),
  );
  if (!busiest) throw new Error('There is no other track to duck under.');
  const present = ducks.find((each) => each.track === track);
  const duck = await askForm<Duck>({
    title: `Duck Track ${track}`,
    advice: 'It is lowered while the other track has a note, and follows those notes as they move.',
    action: 'Duck',
    removal: present && 'Do Not Duck',
    initial: present ?? { ...DEFAULTS.duck, under: busiest },
    fields: ({ under, by, attack, release }, change) => (
      <>
        <Labelled text="Under track">
          <select value={under} onChange={({ target }) => change({ under: Number(target.value) })}>
            {others.map((number) => (
              <option key={number} value={number}>
                {number} {setup.trackControls.get(number)?.name}
              </option>
            ))}
          </select>
        </Labelled>
        <Labelled text="By">
          <span className="row">
            <ValueField
              label="By"
              text={DECIBELS.format(by)}
              parse={within(0, 1, DECIBELS.parse)}
              expects="decibels below 0, as -12"
              onCommit={(gain) => change({ by: gain })}
            />
            <span className="muted">dB</span>
          </span>
        </Labelled>
        <SecondsField
          label="Attack"
          value={attack}
          onChange={(seconds) => change({ attack: seconds })}
        />
        <SecondsField
          label="Release"
          value={release}
          onChange={(seconds) => change({ release: seconds })}
        />
      </>
    ),
  });
  const { script, score } = currentAnalysis();
  if (duck !== undefined) editScript(EDITS.setDuck(script, score, track, duck));
}
