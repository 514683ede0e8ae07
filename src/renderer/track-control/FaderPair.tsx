import { Link2, Link2Off } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { create } from 'zustand';
import type { Meters } from '../../ipc/state.ts';
import { LIMITS } from '../../score/limits.ts';
import type { Faders } from '../../score/statements.ts';
import { changeControls } from '../actions/tracks.ts';
import { Button } from '../controls/Button.tsx';
import { GainSlider } from '../controls/GainSlider.tsx';
import { DECIBELS, type GainScale, LINEAR } from '../controls/gain-scale.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { LevelMeter } from '../controls/LevelMeter.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { useApp } from '../store/app-store.ts';
import { sidePeak } from '../store/meters.ts';

type Target = number | 'output';
type Side = keyof Faders;

const SIDES = ['left', 'right'] as const;

/** Pairs are linked unless they are listed here. */
const useUnlinked = create<Partial<Record<Target, boolean>>>(() => ({}));

function useScale(): GainScale {
  return useApp((state) => state.settings.decibelFaders) ? DECIBELS : LINEAR;
}

export function ScaleMarks({ children }: { readonly children?: ReactNode }): ReactNode {
  const { marks, min, max } = useScale();
  return (
    <div className="scale-marks" aria-hidden>
      {children}
      <div>
        {marks.map((mark) => (
          <span key={mark} style={{ top: `${((max - mark) / (max - min)) * 100}%` }}>
            {mark}
          </span>
        ))}
      </div>
    </div>
  );
}

/** Left and right faders with their meters and figures. Linked ones keep their balance. */
export function FaderPair({ target, ...gains }: Faders & { target: Target }): ReactNode {
  const scale = useScale();
  const isLinked = !useUnlinked((state) => state[target]);
  // The balance is taken as a gesture starts, so that it survives a trip to silence and back.
  const atStart = useRef<{ gesture?: string; gains: Faders }>({ gains });
  const name = target === 'output' ? 'Output' : `Track ${target}`;
  const widget = (side: Side, kind: string): string =>
    target === 'output' ? `_${side}Output${kind}` : `_${side}${kind}${target}`;

  const move = (side: Side, gain: number, gesture?: string): void => {
    if (!gesture || atStart.current.gesture !== gesture) atStart.current = { gesture, gains };
    const other = side === 'left' ? 'right' : 'left';
    const { [side]: own, [other]: others } = atStart.current.gains;
    const balanced = Math.min(LIMITS.gain, own === 0 ? gain : (gain * others) / own);
    changeControls([target], { [side]: gain, ...(isLinked ? { [other]: balanced } : {}) }, gesture);
  };
  const fader = (side: Side): ReactNode => (
    <GainSlider
      isVertical
      label={`${name} ${side}`}
      widget={widget(side, 'Slider')}
      gain={gains[side]}
      scale={scale}
      onMove={(gain, gesture) => move(side, gain, gesture)}
    />
  );
  const peakOf = (index: number) => (meters: Meters) =>
    target === 'output' ? sidePeak(meters, index) : meters.trackPeaks[2 * (target - 1) + index];

  return (
    <>
      <div className="faders">
        {fader('left')}
        {SIDES.map((side, index) => (
          <LevelMeter
            key={side}
            isVertical
            label={`${name} ${side} level`}
            peakOf={peakOf(index)}
          />
        ))}
        {fader('right')}
      </div>
      <div className="strip-foot">
        {SIDES.map((side) => (
          <Labelled
            key={side}
            text={side === 'left' ? 'L' : 'R'}
            widget={side === 'left' ? '_L_Label' : '_R_Label'}
          >
            <ValueField
              label={`${name} ${side} gain`}
              tip={`${name} ${side}${scale.unit && ', in dB'}`}
              widget={widget(side, 'Level')}
              text={scale.format(gains[side])}
              parse={scale.parse}
              expects={scale.unit ? 'a number of decibels' : 'a factor'}
              onCommit={(gain) => move(side, gain)}
            />
          </Labelled>
        ))}
        <Button
          icon={isLinked ? Link2 : Link2Off}
          label={`Link ${name.toLowerCase()}`}
          tip="Move left and right together"
          className="link"
          aria-pressed={isLinked}
          onClick={() => useUnlinked.setState({ [target]: isLinked })}
        />
      </div>
    </>
  );
}
