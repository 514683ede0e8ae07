/** Small fields that several dialogs use. */
import type { ReactNode } from 'react';
import { formatNumber, parseTime } from '../../score/literals.ts';
import { Labelled } from './Labelled.tsx';
import { ValueField } from './ValueField.tsx';

interface FieldProps<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => unknown;
}

export function Check({
  label,
  value,
  onChange,
  disabled,
}: FieldProps<boolean> & { readonly disabled?: boolean }): ReactNode {
  return (
    <label className="switch">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={({ target }) => onChange(target.checked)}
      />
      {label}
    </label>
  );
}

export function TextField({
  label,
  value,
  onChange,
  placeholder,
}: FieldProps<string | undefined> & { readonly placeholder?: string }): ReactNode {
  return (
    <ValueField
      label={label}
      className="words"
      text={value ?? ''}
      placeholder={placeholder}
      parse={(text) => text.trim()}
      expects="any text"
      onCommit={onChange}
    />
  );
}

export function SecondsField({
  label,
  value,
  onChange,
  least = 0,
}: FieldProps<number> & { readonly least?: number }): ReactNode {
  const parse = (text: string): number | undefined => {
    const seconds = parseTime(text) ?? NaN;
    return seconds >= least && seconds < 1e5 ? seconds : undefined;
  };
  return (
    <Labelled text={label}>
      <span className="row">
        <ValueField
          label={label}
          text={formatNumber(value)}
          parse={parse}
          expects={`${least} seconds or more`}
          onCommit={onChange}
        />
        <span className="muted">s</span>
      </span>
    </Labelled>
  );
}
