import { type ReactNode, useRef } from 'react';
import { attempt } from './attempt.ts';
import type { GainScale } from './gain-scale.ts';
import { newGesture } from './gesture.ts';

interface GainSliderProps {
  readonly label: string;
  readonly gain: number;
  readonly scale: GainScale;
  readonly onMove: (gain: number, gesture: string) => void;
  readonly isVertical?: boolean;
  readonly disabled?: boolean;
  /** Its name in `.qrtrc`. */
  readonly widget: string;
}

/** A drag, or a held key, is one gesture. A double click returns to unity. */
export function GainSlider(props: GainSliderProps): ReactNode {
  const { label, gain, scale, onMove, isVertical, disabled, widget } = props;
  const gesture = useRef('');
  const begin = (): void => {
    gesture.current = newGesture();
  };
  const move = (to: number): void => attempt(() => onMove(to, gesture.current));
  return (
    <input
      type="range"
      className={isVertical ? 'fader' : 'slider'}
      aria-label={label}
      aria-orientation={isVertical ? 'vertical' : 'horizontal'}
      aria-valuetext={scale.format(gain) + scale.unit}
      data-widget={`QSlider ${widget}`}
      min={scale.min}
      max={scale.max}
      step={scale.step}
      value={scale.positionOf(gain)}
      disabled={disabled}
      onPointerDown={begin}
      onKeyDown={({ repeat }) => repeat || begin()}
      // A negative gain inverts the signal, and stays negative.
      onChange={({ target }) => move(scale.gainAt(target.valueAsNumber) * (gain < 0 ? -1 : 1))}
      onDoubleClick={() => move(1)}
    />
  );
}
