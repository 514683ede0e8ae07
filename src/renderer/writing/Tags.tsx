import type { ReactNode } from 'react';
import type { CdText } from '../../score/statements.ts';
import { cdTextSetter } from '../actions/cd-text.ts';
import { TextField } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { currentAnalysis } from '../store/analysis.ts';

const TAGS = [
  ['title', 'Title'],
  ['performer', 'Performer'],
  ['composer', 'Composer'],
  ['message', 'Message'],
] as const;

export const presentTags = (): CdText => currentAnalysis().score.disc?.text ?? {};

/** They are kept in the script's `disc` line, which Burn CD shares. */
export function keepTags(tags: CdText): void {
  for (const [name] of TAGS) {
    if ((tags[name] ?? '') !== (presentTags()[name] ?? '')) cdTextSetter(0, name)(tags[name]);
  }
}

export function Tags({
  tags,
  onChange,
}: {
  readonly tags: CdText;
  onChange(tags: CdText): void;
}): ReactNode {
  return TAGS.map(([name, label]) => (
    <Labelled key={name} text={label}>
      <TextField
        label={label}
        value={tags[name]}
        onChange={(text) => onChange({ ...tags, [name]: text })}
      />
    </Labelled>
  ));
}
