import type { ReactNode } from 'react';
import type { Mastering } from '../../../ipc/tools.ts';
import { formatNumber, parseNumber } from '../../../score/literals.ts';
import { Labelled } from '../../controls/Labelled.tsx';
import { ValueField } from '../../controls/ValueField.tsx';

const TARGETS = {
  loudness: { name: 'To a loudness of', unit: 'LUFS', usual: -16 },
  normalize: { name: 'To a peak of', unit: 'dB', usual: -1 },
} as const;
type Target = keyof typeof TARGETS;

function parseTarget(text: string): number | undefined {
  const level = parseNumber(text.replace(/db|lufs/i, '')) ?? NaN;
  return level >= -60 && level <= 0 ? level : undefined;
}

/** The level at which a file or a disc is written. */
export function LevelChoice({
  value,
  onChange,
}: {
  readonly value: Mastering;
  readonly onChange: (changes: Mastering) => void;
}): ReactNode {
  const target = (Object.keys(TARGETS) as Target[]).find((name) => value[name] !== undefined);
  const choose = (name: Target | ''): void =>
    onChange({
      loudness: undefined,
      normalize: undefined,
      ...(name ? { [name]: TARGETS[name].usual } : {}),
    });
  return (
    <Labelled text="Level">
      <span className="row level-choice">
        <select
          aria-label="Level"
          className="grow"
          value={target ?? ''}
          onChange={(event) => choose(event.target.value as Target)}
        >
          <option value="">As mixed</option>
          {Object.entries(TARGETS).map(([key, { name }]) => (
            <option key={key} value={key}>
              {name}
            </option>
          ))}
        </select>
        {target && (
          <>
            <ValueField
              label="Target"
              text={formatNumber(value[target] ?? 0)}
              parse={parseTarget}
              expects="a level from −60 to 0"
              onCommit={(level) => onChange({ [target]: level })}
            />
            <span className="muted">{TARGETS[target].unit}</span>
          </>
        )}
      </span>
    </Labelled>
  );
}
