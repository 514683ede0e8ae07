import { type ReactNode, useRef } from 'react';
import { formatDecibels } from '../controls/gain-scale.ts';
import { useMeters } from '../store/meters.ts';

/** Figures that changed with every reading could not be read. */
const READINGS_PER_FIGURE = 8;

export function PeakReadout({ channel }: { channel: 0 | 1 }): ReactNode {
  const element = useRef<HTMLOutputElement>(null);
  const recent = useRef<number[]>([]);
  const side = channel === 0 ? 'Left' : 'Right';
  useMeters((meters) => {
    const count = recent.current.push(meters?.outputPeaks[channel] ?? 0);
    if (!element.current || (meters && count < READINGS_PER_FIGURE)) return;
    element.current.textContent = formatDecibels(meters ? Math.max(...recent.current) : 0);
    recent.current = [];
  });
  return (
    <output
      ref={element}
      aria-label={`${side} peak`}
      aria-live="off"
      data-widget={`QLineEdit _${side.toLowerCase()}Peak`}
    />
  );
}
