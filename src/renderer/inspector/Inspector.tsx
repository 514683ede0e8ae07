import { X } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { curvesOf } from '../../score/edit/note-values.ts';
import { countOf } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { Button } from '../controls/Button.tsx';
import { TextField } from '../controls/fields.tsx';
import { Panel } from '../controls/Panel.tsx';
import { soundName } from '../controls/sound-name.ts';
import { sync } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { selectedAmong, useSelection } from '../store/selection.ts';
import { changeEachNote } from './change-notes.ts';
import { EffectRows } from './EffectRows.tsx';
import { InspectorRow } from './InspectorRow.tsx';
import { NoteSwitch } from './NoteSwitch.tsx';
import { PlaceRows } from './PlaceRows.tsx';
import { ROWS } from './rows.ts';
import './inspector.css';
import { EDITS } from '../../score/edit/carry-out.ts';

function Curves({ notes }: { notes: readonly Note[] }): ReactNode {
  const names = curvesOf(notes);
  if (names.length === 0) return null;
  return (
    <div className="row wide curves">
      <span className="muted">Curves</span>
      {names.map((name) => (
        <span key={name} className="curve">
          {name}
          <Button
            icon={X}
            label={`Remove the ${name} curve`}
            className="quiet small"
            onClick={() => changeEachNote((note) => EDITS.removeCurve(note, name))}
          />
        </span>
      ))}
    </div>
  );
}

/** What is typed must reach its own notes before a click on the map selects others. */
function commitTyping({ target }: PointerEvent): void {
  const field = document.querySelector<HTMLElement>('.inspector .field:focus');
  if (field !== target && (target as Element).closest('.panel')) field?.blur();
}

export function Inspector(): ReactNode {
  const { score, source } = useAnalysis((state) => state.draft);
  const selected = useSelection((state) => state.selected);
  const held = useRef(selected);
  // An edit moves the selection at once, and it fits the score again when the analysis follows.
  if (source.text === sync.text) held.current = selected;
  const lines = held.current;
  const notes = useMemo(() => selectedAmong(score.notes, lines), [score, lines]);
  useEffect(() => {
    window.addEventListener('pointerdown', commitTyping, { capture: true });
    return () => window.removeEventListener('pointerdown', commitTyping, { capture: true });
  }, []);

  const [chosenPage, setPage] = useState<'values' | 'effects' | 'place'>('values');
  const speakers = score.setup.speakers?.azimuths;
  const page = chosenPage === 'place' && !speakers ? 'values' : chosenPage;
  const pageButton = (name: typeof page, label: string, tip: string): ReactNode => (
    <Button
      className="compact"
      tip={tip}
      aria-pressed={page === name}
      onClick={() => setPage(page === name ? 'values' : name)}
    >
      {label}
    </Button>
  );
  const [first] = notes;
  const tools = first && (
    <>
      {notes.length > 1 ? (
        <span className="grow subject">{countOf(notes.length, 'note')}</span>
      ) : (
        <TextField
          label="Name"
          value={first.line.content.comment}
          placeholder={soundName(first.soundKey)}
          onChange={(name = '') => changeEachNote((note) => EDITS.nameNote(note, name))}
        />
      )}
      <NoteSwitch
        label="Reverse"
        notes={notes}
        read={({ written }) => written.rev}
        write={EDITS.setReversed}
      />
      {speakers && pageButton('place', 'Place', 'Show its place on the ring')}
      {pageButton('effects', 'Effects', 'Show the filters, the send and the loop')}
    </>
  );
  return (
    <Panel title="Inspector" className="inspector" tools={tools}>
      {first ? (
        <div className={`inspector-rows ${page}`}>
          {page === 'effects' && <EffectRows notes={notes} setup={score.setup} />}
          {page === 'place' && speakers && <PlaceRows notes={notes} speakers={speakers} />}
          {page === 'values' &&
            ROWS.map((row) => <InspectorRow key={row.label} row={row} notes={notes} />)}
          {page !== 'place' && <Curves notes={notes} />}
        </div>
      ) : (
        <div className="empty-state">
          <p>Select notes to set their gain, pitch, pan, fades and effects.</p>
        </div>
      )}
    </Panel>
  );
}
