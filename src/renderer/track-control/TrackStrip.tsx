import { memo, type ReactNode } from 'react';
import { countOf } from '../../score/literals.ts';
import type { Faders } from '../../score/statements.ts';
import { TrackSwitches, type TrackSwitchesProps } from '../actions/parts/TrackSwitches.tsx';
import { changeControls } from '../actions/tracks.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { StripEffects, type StripEffectValues } from './effects.tsx';
import { FaderPair } from './FaderPair.tsx';

interface TrackStripProps extends TrackSwitchesProps, Faders, StripEffectValues {
  readonly name?: string;
  readonly noteCount: number;
}

export const TrackStrip = memo((props: TrackStripProps): ReactNode => {
  const { number, left, right, mute, solo, name, noteCount, ...effects } = props;
  return (
    <fieldset
      className={`strip ${noteCount === 0 ? 'unused' : ''} ${mute ? 'muted-track' : ''}`}
      aria-label={`Track ${number}`}
    >
      <div className="strip-head">
        <Button
          className="track-number"
          tip={`${countOf(noteCount, 'note')}; click to mute or unmute`}
          tabIndex={-1}
          onClick={() => attempt(() => changeControls([number], { mute: !mute }))}
        >
          {number}
        </Button>
        <span className="strip-name" title={name}>
          {name}
        </span>
        <TrackSwitches number={number} mute={mute} solo={solo} />
      </div>
      <StripEffects number={number} {...effects} />
      <FaderPair target={number} left={left} right={right} />
    </fieldset>
  );
});
