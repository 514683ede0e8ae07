/** The filters and send of a strip, the reverb, and the ceiling. */
import { type ReactNode, useRef } from 'react';
import { DEFAULTS } from '../../score/limits.ts';
import { toDecibels } from '../../score/literals.ts';
import type { Effects } from '../../score/statements.ts';
import { editScript } from '../actions/edit.ts';
import { changeControls } from '../actions/tracks.ts';
import { attempt } from '../controls/attempt.ts';
import { Check } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { QuantityControl } from '../controls/QuantityControl.tsx';
import { CEILING, FILTERS, ROOM, SEND, USUAL_CEILING } from '../controls/quantities.ts';
import { soundName } from '../controls/sound-name.ts';
import { Tip } from '../controls/Tip.tsx';
import { currentScript, useAnalysis } from '../store/analysis.ts';
import { useMeters } from '../store/meters.ts';
import { ReductionReadout } from './readouts.tsx';
import './effects.css';
import { EDITS } from '../../score/edit/carry-out.ts';

const STRIP_EFFECTS = [
  { key: 'highpass', short: 'HP', name: 'high-pass', quantity: FILTERS.highpass },
  { key: 'lowpass', short: 'LP', name: 'low-pass', quantity: FILTERS.lowpass },
  { key: 'reverb', short: 'Send', name: 'send', quantity: SEND },
] as const;

const ROOM_VALUES = [
  { key: 'decay', label: 'Decay', tip: 'The time in which the room dies away by 60 dB' },
  { key: 'predelay', label: 'Predelay', tip: 'The time before the room answers' },
  { key: 'damping', label: 'Damping', tip: 'From 0 to 1: how much sooner the treble dies' },
] as const;

const FULL_REDUCTION_DECIBELS = 18;

export type StripEffectValues = Pick<Effects, (typeof STRIP_EFFECTS)[number]['key']>;

export function EffectNames(): ReactNode {
  return (
    <p className="effect-names">
      {STRIP_EFFECTS.map(({ short }) => (
        <b key={short}>{short}</b>
      ))}
    </p>
  );
}

export function StripEffects({
  number,
  ...values
}: StripEffectValues & { readonly number: number }): ReactNode {
  return (
    <div className="strip-effects">
      {STRIP_EFFECTS.map(({ key, name, quantity }) => (
        <div key={key}>
          <QuantityControl
            label={`Track ${number} ${name}`}
            tip={`Track ${number} ${name}, in ${quantity.unit}`}
            quantity={quantity}
            value={values[key] ?? 0}
            onChange={(value, gesture) => changeControls([number], { [key]: value }, gesture)}
          />
        </div>
      ))}
    </div>
  );
}

export function ReverbBar(): ReactNode {
  const { reverb, sounds } = useAnalysis((state) => state.draft.score.setup);
  const snd = reverb?.snd;
  const response = useAnalysis(({ draft }) => draft.sounds.get(sounds.get(snd ?? 0)?.key ?? ''));
  const hasFour = response && !('error' in response) && response.channelCount === 4;
  const choose = (text: string): void =>
    attempt(() => editScript(EDITS.setResponse(currentScript(), Number(text) || undefined)));
  return (
    <div className="reverb-bar">
      <Labelled text="Reverb">
        <select
          aria-label="Reverb"
          value={snd ?? ''}
          onChange={({ target }) => choose(target.value)}
        >
          <option value="">A room</option>
          {snd && !sounds.get(snd)?.path && <option value={snd}>{snd}: no sound</option>}
          {[...sounds.values()].map(
            ({ number, path }) =>
              path && (
                <option key={number} value={number}>
                  {number}: {soundName(path)}
                </option>
              ),
          )}
        </select>
      </Labelled>
      {(hasFour || reverb?.truestereo) && (
        <Check
          label="True stereo"
          value={reverb?.truestereo ?? false}
          onChange={(isOn) =>
            attempt(() => editScript(EDITS.setResponse(currentScript(), snd, isOn)))
          }
        />
      )}
      {snd === undefined &&
        ROOM_VALUES.map(({ key, label, tip }) => (
          <div key={key} className="row">
            <span className="muted">{label}</span>
            <QuantityControl
              label={label}
              tip={tip}
              quantity={ROOM[key]}
              value={(reverb ?? DEFAULTS.room)[key]}
              onChange={(value, gesture) =>
                editScript(EDITS.setRoomValue(currentScript(), key, value), gesture)
              }
            />
          </div>
        ))}
    </div>
  );
}

function ReductionMeter(): ReactNode {
  const element = useRef<HTMLMeterElement>(null);
  useMeters((meters) => {
    const decibels = -toDecibels(meters?.limiterGain ?? 1);
    if (element.current) element.current.value = Math.min(FULL_REDUCTION_DECIBELS, decibels);
  });
  return <meter ref={element} aria-label="Gain reduction meter" max={FULL_REDUCTION_DECIBELS} />;
}

export function Ceiling(): ReactNode {
  const ceiling = useAnalysis((state) => state.draft.score.setup.output?.ceiling) ?? 0;
  const set = (gain: number, gesture?: string): void =>
    changeControls(['output'], { ceiling: gain }, gesture);
  return (
    <div className="ceiling">
      <Check
        label="Ceiling"
        value={ceiling > 0}
        onChange={(isOn) => attempt(() => set(isOn ? USUAL_CEILING : 0))}
      />
      <QuantityControl
        label="Ceiling level"
        tip="The highest true peak that leaves the mix, in dB"
        quantity={CEILING}
        value={ceiling}
        onChange={set}
      />
      <Tip text="How far the ceiling is turning the mix down, in dB">
        <span className="muted">Reduction</span>
      </Tip>
      <ReductionReadout />
      <ReductionMeter />
    </div>
  );
}
