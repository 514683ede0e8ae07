import { FolderSearch, Plus } from 'lucide-react';
import { ContextMenu } from 'radix-ui';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { type CommandId, commandItem } from '../../ipc/commands.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { CommandMenu } from '../actions/parts/CommandMenu.tsx';
import { useFileDrop } from '../actions/parts/use-file-drop.ts';
import { addRows, changeRow } from '../actions/sounds.ts';
import { GainSlider } from '../controls/GainSlider.tsx';
import { LINEAR } from '../controls/gain-scale.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { Panel } from '../controls/Panel.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { SoundColumns } from './SoundColumns.tsx';
import { SoundRow } from './SoundRow.tsx';
import './sound-table.css';

const ROW_COMMANDS: readonly CommandId[] = [
  'openSource',
  'auditionSound',
  'addNote',
  'insertSounds',
  'replaceSound',
  'nullSound',
  'toggleSound',
  'editSound',
  'splitSound',
  'fitToBars',
  'removeSound',
  'removeUnusedSounds',
];

/** Only the rows near those in view are drawn, since there may be thousands. */
const ROW_HEIGHT_PX = 30;
const ROWS_DRAWN = 80;

function EmptyTable(): ReactNode {
  return (
    <div className="empty-state">
      <h3>Start with some sounds</h3>
      <p>
        Drop soundfiles or folders here or on the Track Map. Then write a playnote line for each
        note, and press Play.
      </p>
      <div className="row">
        <CommandButton command="addSounds" className="primary">
          Add Soundfiles…
        </CommandButton>
        <CommandButton command="openExample">Open Example…</CommandButton>
      </div>
    </div>
  );
}

function Rows(): ReactNode {
  const { score, sounds } = useAnalysis((state) => state.draft);
  const chosen = useWindow((state) => state.soundNumber);
  const scroller = useRef<HTMLDivElement>(null);
  const [topRow, setTopRow] = useState(0);
  const rows = [...score.setup.sounds.values()].sort((a, b) => a.number - b.number);
  const first = Math.max(0, topRow - 10);
  const drawn = rows.slice(first, first + ROWS_DRAWN);
  const chosenIndex = rows.findIndex((row) => row.number === chosen);

  useEffect(() => {
    const element = scroller.current;
    if (!element || chosenIndex < 0) return;
    const top = chosenIndex * ROW_HEIGHT_PX;
    const lowest = top + 2 * ROW_HEIGHT_PX - element.clientHeight;
    element.scrollTop = Math.min(top, Math.max(lowest, element.scrollTop));
  }, [chosenIndex]);

  return (
    <div
      ref={scroller}
      className="sound-table"
      onScroll={({ currentTarget }) =>
        setTopRow(Math.floor(currentTarget.scrollTop / ROW_HEIGHT_PX))
      }
    >
      <table
        aria-label="Soundfile table"
        data-widget="QTable _soundfileTable"
        style={{
          marginTop: first * ROW_HEIGHT_PX,
          marginBottom: (rows.length - first - drawn.length) * ROW_HEIGHT_PX,
        }}
      >
        <SoundColumns />
        <ContextMenu.Root modal={false}>
          <ContextMenu.Trigger asChild>
            <tbody>
              {drawn.map((row, index) => (
                <SoundRow
                  key={row.number}
                  row={row}
                  sound={row.key ? sounds.get(row.key) : undefined}
                  comment={row.line.content.comment}
                  isChosen={row.number === chosen}
                  isTabStop={row.number === chosen || (chosenIndex < 0 && index === 0)}
                />
              ))}
            </tbody>
          </ContextMenu.Trigger>
          <CommandMenu commands={ROW_COMMANDS} />
        </ContextMenu.Root>
      </table>
    </div>
  );
}

export function SoundTable(): ReactNode {
  const sounds = useAnalysis((state) => state.draft.score.setup.sounds);
  const chosen = sounds.get(useWindow((state) => state.soundNumber) ?? 0);
  const hasMissing = useApp((state) => commandItem('findMissing', state).isEnabled);
  const drop = useFileDrop(() => addRows);
  const tools = (
    <>
      {hasMissing && (
        <CommandButton command="findMissing" icon={FolderSearch} className="primary">
          Find Missing…
        </CommandButton>
      )}
      <Labelled text="Gain" widget="_soundfileGainLabel">
        <GainSlider
          label="Gain of the chosen sound"
          widget="_soundfileGainSlider"
          scale={LINEAR}
          gain={chosen?.gain ?? 1}
          disabled={!chosen}
          onMove={(gain, gesture) => chosen && changeRow(chosen.number, { gain }, gesture)}
        />
      </Labelled>
      <CommandButton command="addSounds" icon={Plus} />
    </>
  );
  return (
    <Panel title="Soundfiles" tools={sounds.size > 0 && tools} {...drop}>
      {sounds.size > 0 ? <Rows /> : <EmptyTable />}
    </Panel>
  );
}
