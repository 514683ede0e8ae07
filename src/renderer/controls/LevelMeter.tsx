import { type ReactNode, type RefObject, useRef } from 'react';
import type { Meters } from '../../ipc/state.ts';
import { useMeters } from '../store/meters.ts';
import { DECIBELS } from './gain-scale.ts';

/** For each reading; about 40 dB a second. */
const FALL = 0.86;

interface LevelMeterProps {
  readonly label: string;
  readonly peakOf: (meters: Meters) => number | undefined;
  readonly isVertical?: boolean;
}

/** Keeps the element's `--level` at the peak, as a share of the decibel faders' scale. */
export function useLevel(
  element: RefObject<HTMLElement | SVGElement | null>,
  peakOf: LevelMeterProps['peakOf'],
): void {
  const level = useRef(0);
  useMeters((meters) => {
    level.current = meters ? Math.max(peakOf(meters) ?? 0, level.current * FALL) : 0;
    const decibels = Math.min(DECIBELS.max, DECIBELS.positionOf(level.current));
    const share = (decibels - DECIBELS.min) / (DECIBELS.max - DECIBELS.min);
    element.current?.style.setProperty('--level', share.toFixed(3));
    if (element.current?.role === 'meter')
      element.current.setAttribute('aria-valuenow', decibels.toFixed(1));
  });
}

export function LevelMeter({ label, peakOf, isVertical }: LevelMeterProps): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useLevel(element, peakOf);
  return (
    // biome-ignore lint/a11y/useSemanticElements: <meter> cannot be given a scale of colours
    <div
      ref={element}
      role="meter"
      className={`meter ${isVertical ? 'vertical' : ''}`}
      aria-label={label}
      aria-valuemin={DECIBELS.min}
      aria-valuemax={DECIBELS.max}
      aria-valuenow={DECIBELS.min}
    />
  );
}
