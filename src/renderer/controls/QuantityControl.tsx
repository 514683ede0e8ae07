import { type ReactNode, useRef } from 'react';
import { attempt } from './attempt.ts';
import { newGesture } from './gesture.ts';
import type { Quantity } from './quantities.ts';
import { ValueField } from './ValueField.tsx';

interface QuantityProps {
  readonly label: string;
  readonly tip?: string;
  readonly quantity: Quantity;
  /** A word, such as `mixed`, stands in for a value that there is not. */
  readonly value: number | string;
  readonly onChange: (value: number, gesture?: string) => void;
}

export function QuantityField({ label, tip, quantity, value, onChange }: QuantityProps): ReactNode {
  const isKnown = typeof value === 'number';
  return (
    <ValueField
      label={label}
      tip={tip}
      className={value === 0 && quantity.format(0) === 'off' ? 'off' : ''}
      text={isKnown ? quantity.format(value) : ''}
      placeholder={isKnown ? undefined : value}
      parse={quantity.parse}
      expects={quantity.expects}
      onCommit={onChange}
    />
  );
}

/** A field, and a slider that is heard as it moves. A drag, or a held key, is one gesture. */
export function QuantityControl(props: QuantityProps): ReactNode {
  const { label, quantity, value, onChange } = props;
  const { slider, unit } = quantity;
  const gesture = useRef<string>(undefined);
  const begin = (): void => {
    gesture.current = newGesture();
  };
  const move = (to: number): void => attempt(() => onChange(to, gesture.current));
  const isKnown = typeof value === 'number';
  return (
    <>
      <QuantityField {...props} />
      <span className="muted unit">{unit}</span>
      <input
        type="range"
        className={`slider grow ${isKnown && quantity.format(value) !== 'off' ? '' : 'unset'}`}
        aria-label={`${label} slider`}
        aria-valuetext={isKnown ? `${quantity.format(value)} ${value ? unit : ''}` : value}
        min={slider.min}
        max={slider.max}
        step={slider.step}
        value={slider.positionOf(isKnown ? value : slider.usual)}
        onPointerDown={begin}
        onKeyDown={({ repeat }) => repeat || begin()}
        onChange={({ target }) => move(slider.valueAt(target.valueAsNumber))}
        onDoubleClick={() => move(slider.usual)}
      />
    </>
  );
}
