import { type ReactNode, useRef } from 'react';
import type { Meters } from '../../ipc/state.ts';
import { formatDecibels } from '../controls/gain-scale.ts';
import { Tip } from '../controls/Tip.tsx';
import { sidePeak, useMeters } from '../store/meters.ts';

/** Figures that changed with every reading could not be read. */
const READINGS_PER_FIGURE = 8;

interface ReadoutProps {
  readonly label: string;
  readonly widget?: string;
  /** Gets the readings since the last figure, or none when nothing plays. */
  readonly figureOf: (readings: readonly Meters[]) => string;
}

function Readout({ label, widget, figureOf }: ReadoutProps): ReactNode {
  const element = useRef<HTMLOutputElement>(null);
  const recent = useRef<Meters[]>([]);
  useMeters((meters) => {
    if (!element.current || (meters && recent.current.push(meters) < READINGS_PER_FIGURE)) return;
    element.current.textContent = figureOf(meters ? recent.current : []);
    recent.current = [];
  });
  return <output ref={element} aria-label={label} aria-live="off" data-widget={widget} />;
}

export function PeakReadout({ side }: { readonly side: 0 | 1 }): ReactNode {
  const name = side === 0 ? 'Left' : 'Right';
  return (
    <Readout
      label={`${name} peak`}
      widget={`QLineEdit _${name.toLowerCase()}Peak`}
      figureOf={(readings) =>
        formatDecibels(Math.max(0, ...readings.map((each) => sidePeak(each, side))))
      }
    />
  );
}

export function ReductionReadout(): ReactNode {
  return (
    <Readout
      label="Gain reduction"
      figureOf={(readings) =>
        formatDecibels(Math.min(1, ...readings.map((each) => each.limiterGain)))
      }
    />
  );
}

export function LoudnessReadout(): ReactNode {
  const figureOf = (readings: readonly Meters[]): string => {
    const lufs = readings.at(-1)?.shortTermLufs ?? -Infinity;
    return formatDecibels(lufs > -70 ? 10 ** (lufs / 20) : 0);
  };
  return (
    <Tip text="Short-term loudness: the last three seconds">
      <div className="peak-row loudness">
        <span className="muted">LUFS</span>
        <Readout label="Short-term loudness" figureOf={figureOf} />
      </div>
    </Tip>
  );
}
