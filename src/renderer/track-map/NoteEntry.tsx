/** The selected note's line and its soundfile, under the map. */
import { Play, Square } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { countOf, formatNumber } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import { editScript } from '../actions/edit.ts';
import { audition, select } from '../actions/notes.ts';
import { auditionSound } from '../actions/sounds.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { soundName } from '../controls/sound-name.ts';
import { currentScript, useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useMap } from './map-store.ts';

function problemIn(text: string): string | undefined {
  const [first, second] = parseScript(text).lines;
  return second ? 'give one line at a time' : first?.content.problems[0]?.message;
}

/** Changes the selected note's line or, with none selected, adds a line. */
function EntryField({ note, count }: { note: Note | undefined; count: number }): ReactNode {
  const dragged = useMap((state) => state.preview.lineText);
  const offsetSeconds = useAnalysis((state) => state.draft.score.finalOffsetSeconds);
  const [typed, setTyped] = useState<string>();
  const [problem, setProblem] = useState<string>();

  const commit = (): void => {
    const fault = typed === undefined ? undefined : problemIn(typed);
    setProblem(fault);
    if (fault || !typed?.trim()) return;
    const line = note && currentScript().lines[note.line.number - 1];
    editScript(EDITS.typeLine(currentScript(), line, typed));
    if (!line) select([]);
    setTyped(undefined);
  };
  const shifted = offsetSeconds ? `; its time is shifted by ${formatNumber(offsetSeconds)}` : '';
  const invitation = `Type a playnote and press Enter to add it${shifted}`;
  return (
    <div className="entry grow">
      <input
        className="field"
        aria-label="Playnote entry"
        aria-invalid={problem !== undefined}
        data-widget="QLineEdit _selectedPlaynoteEdit"
        spellCheck={false}
        placeholder={count > 1 ? `${countOf(count, 'note')} selected` : invitation}
        value={dragged ?? typed ?? note?.line.content.text ?? ''}
        onChange={({ target }) => {
          setTyped(target.value);
          setProblem(undefined);
        }}
        onBlur={() => note && attempt(commit)}
        onKeyDown={({ key }) => {
          if (key === 'Enter') attempt(commit);
          if (key !== 'Escape') return;
          setTyped(undefined);
          setProblem(undefined);
        }}
      />
      {problem && (
        <span className="error-text" role="alert">
          {problem}
        </span>
      )}
    </div>
  );
}

export function NoteEntry({ notes }: { notes: readonly Note[] }): ReactNode {
  const playing = useApp((state) => state.transport.subject.kind);
  const note = notes.length === 1 ? notes[0] : undefined;
  return (
    <div className="note-entry row">
      <Button
        icon={playing === 'note' ? Square : Play}
        label={playing === 'note' ? 'Stop the note' : 'Play the note'}
        tip="Play the note by itself (Space); with Shift, from the From time"
        widget="_playSelectedPlaynoteButton"
        disabled={!note && playing !== 'note'}
        onClick={({ shiftKey }) => attempt(() => audition(shiftKey))}
      />
      <EntryField key={note?.line.number} note={note} count={notes.length} />
      <Button
        icon={playing === 'sound' ? Square : Play}
        label={playing === 'sound' ? 'Stop the soundfile' : 'Play the soundfile'}
        widget="_playSelectedInputSoundfileButton"
        disabled={!note}
        onClick={() => note && attempt(() => auditionSound(note.written.snd))}
      />
      <output
        className="field"
        aria-label="Soundfile of the note"
        data-widget="QLineEdit _selectedPlaynoteSoundfile"
      >
        {note ? (
          `[${note.written.snd}] ${soundName(note.soundKey)}`
        ) : (
          <span className="muted">Soundfile</span>
        )}
      </output>
    </div>
  );
}
