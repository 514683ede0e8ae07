import { memo, type ReactNode } from 'react';
import { TrackSwitches, type TrackSwitchesProps } from '../actions/parts/TrackSwitches.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { RULER_PX } from './geometry.ts';
import { useMap } from './map-store.ts';

export const HEADER_PX = 88;

const TrackHeader = memo(
  ({ lanePx, ...props }: TrackSwitchesProps & { readonly lanePx: number }): ReactNode => (
    <div className="track-header" style={{ height: lanePx }}>
      <span className="numeric">{props.number}</span>
      <TrackSwitches {...props} />
    </div>
  ),
);

export function TrackHeaders(): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const soundingTracks = useAnalysis((state) => state.sounding?.score.trackCount ?? 0);
  const lanePx = useMap((state) => state.viewport.lanePx);
  return (
    <div className="track-headers" style={{ width: HEADER_PX }}>
      <div className="ruler-corner" style={{ height: RULER_PX }} />
      {Array.from({ length: Math.max(score.trackCount, soundingTracks) }, (_, index) => {
        const number = index + 1;
        const { mute, solo } = score.setup.trackControls.get(number) ?? {};
        return <TrackHeader key={number} number={number} mute={mute} solo={solo} lanePx={lanePx} />;
      })}
    </div>
  );
}
