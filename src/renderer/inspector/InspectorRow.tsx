import { type ReactNode, useState } from 'react';
import type { Note } from '../../score/score.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { useShownTempo } from '../store/time-units.ts';
import { changeEachNote, changeNotes } from './change-notes.ts';
import type { Choice, Row } from './rows.ts';

function ChoiceList({ choice, notes }: { choice: Choice; notes: readonly Note[] }): ReactNode {
  const chosen = choice.read(notes);
  return (
    <select
      className="grow"
      aria-label={choice.label}
      disabled={chosen === undefined}
      value={chosen ?? choice.options[0]}
      onChange={({ target }) => changeEachNote((note) => choice.write(note, target.value))}
    >
      {chosen === 'mixed' && <option disabled>mixed</option>}
      {choice.options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

export function InspectorRow({ row, notes }: { row: Row; notes: readonly Note[] }): ReactNode {
  const { label, unit, slider, choice } = row;
  // A slider is written when it is let go, or a note that grew on the way could layer its track.
  const [slid, setSlid] = useState<number>();
  const shown = slid ?? row.read(notes);
  const value = typeof shown === 'number' ? shown : undefined;
  const write = (to: number): void => changeNotes((all, score) => row.write(all, to, score));
  const shownTempo = useShownTempo();
  const { tempo } = notes[0]?.clock ?? {};
  const inBeats = tempo && row.inBeats;
  const format = (number: number): string =>
    inBeats && shownTempo ? inBeats.format(number, notes, shownTempo) : row.format(number);
  /** Gives what to do with it. */
  const parse = (text: string): (() => void) | undefined => {
    const [musical, plain] = [inBeats?.parse(text), row.parse(text)];
    if (inBeats && musical !== undefined)
      return () => changeNotes((all, score) => inBeats.write(all, musical, score, tempo));
    return plain === undefined ? undefined : () => write(plain);
  };
  const letGo = (): void => {
    if (slid !== undefined) write(slid);
    setSlid(undefined);
  };
  return (
    <fieldset className={`row ${slider || choice ? 'wide' : ''}`} disabled={shown === 'curve'}>
      <span className="muted">{label}</span>
      <ValueField
        label={label}
        tip={row.tip}
        text={value === undefined ? '' : format(value)}
        placeholder={value === undefined ? String(shown) : undefined}
        parse={parse}
        expects={row.expects + (inBeats ? `, or as ${inBeats.example}` : '')}
        onCommit={(change) => change()}
      />
      <span className="muted unit">{inBeats && shownTempo ? '' : unit}</span>
      {slider && (
        <input
          type="range"
          className={`slider grow ${value === undefined ? 'unset' : ''}`}
          aria-label={`${label} slider`}
          aria-valuetext={value === undefined ? String(shown) : `${row.format(value)} ${unit}`}
          min={slider.min}
          max={slider.max}
          step={slider.step}
          value={slider.positionOf(value ?? slider.usual)}
          onChange={({ target }) => setSlid(slider.valueAt(target.valueAsNumber))}
          onPointerUp={letGo}
          onKeyUp={letGo}
          onBlur={letGo}
          onDoubleClick={() => write(slider.usual)}
        />
      )}
      {choice && <ChoiceList choice={choice} notes={notes} />}
    </fieldset>
  );
}
