/** Small dialogs that act on the selected notes. */
import { EDITS } from '../../score/edit/carry-out.ts';
import { DEFAULTS } from '../../score/limits.ts';
import { countOf, formatNumber } from '../../score/literals.ts';
import { noteOnLine } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { notesInHand } from '../actions/notes.ts';
import { askForm } from '../controls/dialogs/form.tsx';
import { Check, SecondsField, TextField } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { within } from '../controls/quantities.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { request, sync } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useRemark } from '../store/status.ts';

/** Each dialog opens as it was left. */
const last = {
  join: { seconds: 0, crosses: false },
  match: { loudness: DEFAULTS.matchedLufs as number },
};

/** Gives the notes in hand once the answer has come, unless the text has changed meanwhile. */
async function withNotes<Answer>(
  asking: (notes: ReturnType<typeof notesInHand>) => Promise<Answer | null | undefined>,
) {
  const [notes, { text }] = [notesInHand(), sync];
  const answer = await asking(notes);
  if (answer && text !== sync.text) throw new Error('The script changed meanwhile; try again.');
  return { notes, answer };
}

export async function nameNote(): Promise<void> {
  const { notes, answer } = await withNotes(([first]) =>
    askForm({
      title: 'Name Note',
      action: 'Name',
      initial: { name: first.line.content.comment ?? '' },
      fields: ({ name }, change) => (
        <TextField label="Name" value={name} onChange={(typed) => change({ name: typed })} />
      ),
    }),
  );
  if (answer) editScript(notes.flatMap((note) => EDITS.nameNote(note, answer.name ?? '')));
}

export async function putEndToEnd(): Promise<void> {
  const { notes, answer } = await withNotes(() =>
    askForm({
      title: 'Put End to End',
      advice: 'The first note stays, and the others close up behind it, each on its own track.',
      action: 'Close Up',
      initial: last.join,
      fields: ({ seconds, crosses }, change) => (
        <>
          <SecondsField
            label={crosses ? 'Overlap' : 'Gap'}
            value={seconds}
            onChange={(typed) => change({ seconds: typed })}
          />
          <Check
            label="Crossfade"
            value={crosses}
            onChange={(isOn) => change({ crosses: isOn, seconds: seconds || 0.05 })}
          />
        </>
      ),
    }),
  );
  if (!answer) return;
  last.join = answer;
  editScript(
    EDITS.putEndToEnd(
      currentAnalysis().score,
      notes,
      answer.crosses ? -answer.seconds : answer.seconds,
    ),
  );
}

export async function matchLoudness(): Promise<void> {
  const { notes, answer: levels } = await withNotes(async (chosen) => {
    const target = await askForm({
      title: 'Match Loudness',
      advice: `Sets the gain of ${countOf(chosen.length, 'note')}. Those under 0.4 s are matched by their peaks.`,
      action: 'Match',
      initial: last.match,
      fields: ({ loudness }, change) => (
        <Labelled text="LUFS">
          <ValueField
            label="Loudness"
            text={formatNumber(loudness)}
            parse={within(-69, 0)}
            expects="LUFS from -69 to 0"
            onCommit={(typed) => change({ loudness: typed })}
          />
        </Labelled>
      ),
    });
    last.match = target ?? last.match;
    return (
      target &&
      request('matchLoudness', { lines: chosen.map(({ line }) => line.number), ...target })
    );
  });
  if (!levels) return;
  editScript(
    levels.flatMap(({ line, gain }) => {
      const note = noteOnLine(notes, line);
      return note && gain ? EDITS.setGain(note, gain) : [];
    }),
  );
  const silent = levels.filter(({ gain }) => !gain).length;
  const rest = silent > 0 ? `, and left ${silent} that ${silent > 1 ? 'are' : 'is'} silent` : '';
  useRemark.setState({
    text: `Matched ${countOf(levels.length - silent, 'note')} to ${last.match.loudness} LUFS${rest}`,
  });
}
