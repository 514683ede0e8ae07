import type { ReactNode } from 'react';
import { cdTextSetter } from '../actions/cd-text.ts';
import { TextField } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { useAnalysis } from '../store/analysis.ts';

const TAGS = [
  ['title', 'Title'],
  ['performer', 'Performer'],
  ['composer', 'Composer'],
  ['message', 'Message'],
] as const;

/** They are kept in the script's `disc` line, which Burn CD shares. */
export function Tags(): ReactNode {
  const text = useAnalysis((state) => state.draft.score.disc?.text);
  return TAGS.map(([name, label]) => (
    <Labelled key={name} text={label}>
      <TextField label={label} value={text?.[name]} onChange={cdTextSetter(0, name)} />
    </Labelled>
  ));
}
