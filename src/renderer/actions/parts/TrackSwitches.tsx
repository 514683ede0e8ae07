import type { ReactNode } from 'react';
import { attempt } from '../../controls/attempt.ts';
import { Button } from '../../controls/Button.tsx';
import { changeControls } from '../tracks.ts';

export interface TrackSwitchesProps {
  readonly number: number;
  readonly mute?: boolean;
  readonly solo?: boolean;
}

export function TrackSwitches({
  number,
  mute = false,
  solo = false,
}: TrackSwitchesProps): ReactNode {
  return (
    <div className="track-switches">
      <Button
        className="small mute"
        label={`Mute track ${number}`}
        widget={`_muteButton${number} _trackMuteButton${number}`}
        aria-pressed={mute}
        onClick={() => attempt(() => changeControls([number], { mute: !mute }))}
      >
        M
      </Button>
      <Button
        className="small solo"
        label={`Solo track ${number}`}
        widget={`_trackSoloButton${number}`}
        aria-pressed={solo}
        onClick={() => attempt(() => changeControls([number], { solo: !solo }))}
      >
        S
      </Button>
    </div>
  );
}
