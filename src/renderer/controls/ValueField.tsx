import { type ReactNode, useState } from 'react';
import { announce } from '../store/announcements.ts';
import { attempt } from './attempt.ts';
import { Tip } from './Tip.tsx';

interface ValueFieldProps<T> {
  readonly label: string;
  readonly text: string;
  /** Gives `undefined` for text that is no value; `expects` then says what is. */
  readonly parse: (text: string) => T | undefined;
  readonly expects: string;
  readonly onCommit: (value: T) => unknown;
  readonly tip?: string;
  readonly placeholder?: string;
  readonly className?: string;
  /** Its class and name in `.qrtrc`. */
  readonly widget?: string;
}

/** A typed value. Enter or leaving the field commits it, and Escape gives up. */
export function ValueField<T>(props: ValueFieldProps<T>): ReactNode {
  const { label, text, parse, expects, onCommit, tip, placeholder, className = '', widget } = props;
  const [typed, setTyped] = useState<string>();
  const value = typed === undefined ? undefined : parse(typed);
  const isInvalid = typed !== undefined && value === undefined;

  const commit = (): void => {
    if (value !== undefined) attempt(() => onCommit(value));
    setTyped(undefined);
  };
  const explain = (input: HTMLInputElement): void => {
    const advice = /\d,\d/.test(input.value) ? ' Use a decimal point, not a comma.' : '';
    input.setCustomValidity(`Type ${expects}.${advice}`);
    input.reportValidity();
    announce(input.validationMessage);
  };

  return (
    <Tip text={tip}>
      <input
        className={`field numeric ${className}`}
        aria-label={label}
        aria-invalid={isInvalid}
        data-widget={`QLineEdit ${widget ?? ''}`}
        value={typed ?? text}
        placeholder={placeholder}
        spellCheck={false}
        onChange={({ target }) => {
          target.setCustomValidity('');
          setTyped(target.value);
        }}
        onFocus={({ target }) => target.select()}
        // A dialog must not go ahead on the old value, so there a mistake stays to be mended.
        onBlur={({ target }) => (isInvalid && target.form ? explain(target) : commit())}
        onKeyDown={({ key, currentTarget }) => {
          if (key === 'Escape') currentTarget.setCustomValidity('');
          if (key === 'Escape') setTyped(undefined);
          else if (key === 'Enter' && isInvalid) explain(currentTarget);
          else if (key === 'Enter') commit();
        }}
      />
    </Tip>
  );
}
