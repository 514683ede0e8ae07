/** The inspector's second page: the loop, the filters and the send. */
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import { sendOf } from '../../score/effects.ts';
import { DEFAULTS } from '../../score/limits.ts';
import type { Note } from '../../score/score.ts';
import type { Setup } from '../../score/setup.ts';
import type { FilterKind } from '../../score/vocabulary.ts';
import { Button } from '../controls/Button.tsx';
import { QuantityControl, QuantityField } from '../controls/QuantityControl.tsx';
import { BAND_GAIN, FILTERS, HERTZ, Q, type Quantity, SEND } from '../controls/quantities.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { changeEachNote } from './change-notes.ts';
import { NoteSwitch } from './NoteSwitch.tsx';
import { type Shown, shared, TIME } from './rows.ts';

interface NotesProps {
  readonly notes: readonly Note[];
}

interface Effect {
  readonly label: string;
  readonly tip: string;
  readonly quantity: Quantity;
  read(note: Note, setup: Setup): Shown<number>;
  write(note: Note, value: number, setup: Setup): Edit[];
}

function filter(kind: FilterKind, label: string, tip: string): Effect {
  return {
    label,
    tip,
    quantity: FILTERS[kind],
    read: ({ written: { [kind]: hertz = 0 } }) => (typeof hertz === 'number' ? hertz : 'curve'),
    write: (note, hertz) => EDITS.setFilter(note, kind, hertz),
  };
}

const EFFECTS: readonly Effect[] = [
  filter('lowpass', 'Low-pass', 'Cuts what is above this frequency'),
  filter('highpass', 'High-pass', 'Cuts what is below this frequency'),
  filter('bandpass', 'Band-pass', 'Keeps a band round this frequency'),
  {
    label: 'Q',
    tip: 'The resonance of the three filters; 0.707 is flat',
    quantity: Q,
    read: ({ written }) => written.q ?? DEFAULTS.q,
    write: EDITS.setQ,
  },
  {
    label: 'Send',
    tip: 'How much also goes to the reverb; its track’s send, until you set another',
    quantity: SEND,
    read: sendOf,
    write: (note, gain, setup) => EDITS.setSend(note, setup, gain),
  },
];

const BAND_FIELDS = [
  { key: 'hz', name: 'frequency', quantity: HERTZ },
  { key: 'gain', name: 'gain', quantity: BAND_GAIN },
  { key: 'q', name: 'Q', quantity: Q },
] as const;

function Loop({ notes }: NotesProps): ReactNode {
  const crossfade = shared(notes.flatMap(({ written }) => written.loop ?? []));
  const isLooped = ({ written }: Note): boolean => written.loop !== undefined;
  return (
    <div className="row wide">
      <NoteSwitch label="Loop" notes={notes} read={isLooped} write={EDITS.setLooped} />
      <fieldset className="row" disabled={!notes.some(isLooped)}>
        <ValueField
          label="Loop crossfade"
          tip="The crossfade at each seam; 0 keeps the beat. Lengthen the note to hear repeats"
          text={typeof crossfade === 'number' ? TIME.format(crossfade) : ''}
          placeholder={crossfade === 'mixed' ? crossfade : undefined}
          parse={TIME.parse}
          expects={TIME.expects}
          onCommit={(seconds) => changeEachNote((note) => EDITS.setLoopCrossfade(note, seconds))}
        />
        <span className="muted">s crossfade</span>
      </fieldset>
      <span className="grow" />
      <Button
        icon={Plus}
        label="Add an EQ band"
        className="compact"
        onClick={() => changeEachNote(EDITS.addBand)}
      >
        EQ
      </Button>
    </div>
  );
}

function Band({ notes, band }: NotesProps & { readonly band: number }): ReactNode {
  const name = `EQ ${band + 1}`;
  return (
    <div className="row wide band">
      <span className="muted">{name}</span>
      {BAND_FIELDS.map(({ key, name: what, quantity }) => (
        <span key={key} className="row">
          <QuantityField
            label={`${name} ${what}`}
            quantity={quantity}
            value={shared(notes.map(({ written }) => written.eq?.[band]?.[key] ?? 'mixed'))}
            onChange={(value) => changeEachNote((note) => EDITS.changeBand(note, band, key, value))}
          />
          <span className="muted">{quantity.unit || what}</span>
        </span>
      ))}
      <Button
        icon={X}
        label={`Remove ${name}`}
        className="quiet small"
        onClick={() => changeEachNote((note) => EDITS.removeBand(note, band))}
      />
    </div>
  );
}

export function EffectRows({ notes, setup }: NotesProps & { readonly setup: Setup }): ReactNode {
  const bandCount = notes.reduce((most, { written }) => Math.max(most, written.eq?.length ?? 0), 0);
  const bands = Array.from({ length: bandCount }, (_, band) => band);
  return (
    <>
      {EFFECTS.map(({ read, write, ...effect }) => {
        const value = shared(notes.map((note) => read(note, setup)));
        return (
          <fieldset key={effect.label} className="row wide" disabled={value === 'curve'}>
            <span className="muted">{effect.label}</span>
            <QuantityControl
              {...effect}
              value={value}
              onChange={(to, gesture) => changeEachNote((note) => write(note, to, setup), gesture)}
            />
          </fieldset>
        );
      })}
      <Loop notes={notes} />
      {bands.map((band) => (
        <Band key={band} notes={notes} band={band} />
      ))}
    </>
  );
}
