import { type ReactNode, useRef, useState } from 'react';
import type { Meters } from '../../ipc/state.ts';
import { withinTurn } from '../../score/literals.ts';
import { changeSpeakers, SpeakerChooser } from '../actions/parts/SpeakerChooser.tsx';
import { attempt } from '../controls/attempt.ts';
import {
  CIRCLE_VIEW_BOX,
  formatAngle,
  Listener,
  placeOnCircle,
  pointedAngle,
} from '../controls/circle.tsx';
import { LevelMeter, useLevel } from '../controls/LevelMeter.tsx';
import { Panel } from '../controls/Panel.tsx';
import { Tip } from '../controls/Tip.tsx';

/** An audition has speakers of its own, and so a speaker is found by its azimuth. */
function peakAt(azimuth: number): (meters: Meters) => number | undefined {
  return ({ outputPeaks, speakers }) => outputPeaks[speakers.indexOf(azimuth)];
}

interface SpeakerProps extends Record<'azimuth' | 'number' | 'size', number> {
  onMove(azimuth: number): void;
}

function Speaker({ azimuth, number, size, onMove }: SpeakerProps): ReactNode {
  const element = useRef<SVGGElement>(null);
  const [dragged, setDragged] = useState<number>();
  useLevel(element, peakAt(azimuth));
  const { x, y } = placeOnCircle(dragged ?? azimuth);
  return (
    <g
      ref={element}
      className="speaker"
      role="slider"
      tabIndex={0}
      aria-label={`Speaker ${number}`}
      aria-valuemin={-180}
      aria-valuemax={180}
      aria-valuenow={azimuth}
      transform={`translate(${x} ${y}) scale(${size})`}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) && setDragged(pointedAngle(event))
      }
      onPointerUp={() => dragged === undefined || onMove(dragged)}
      onLostPointerCapture={() => setDragged(undefined)}
      onKeyDown={({ key }) => {
        const step = { ArrowLeft: 5, ArrowRight: -5 }[key];
        if (step) onMove(withinTurn(azimuth + step));
      }}
    >
      <circle className="glow" r={22} />
      <circle r={11} />
      <text>{number}</text>
      {dragged !== undefined && (
        <text x={-x * 0.4} y={-y * 0.4}>
          {formatAngle(dragged)}
        </text>
      )}
    </g>
  );
}

/** The loudspeakers from above, with the front at the top, and a meter for each. */
export function Ring({ azimuths }: { readonly azimuths: readonly number[] }): ReactNode {
  const size = Math.min(1, 20 / azimuths.length);
  return (
    <Panel title="Speakers" className="ring-panel">
      <SpeakerChooser />
      <svg className="ring" viewBox={CIRCLE_VIEW_BOX}>
        <title>The ring of speakers; drag one to move it</title>
        <Listener />
        {azimuths.map((azimuth, index) => (
          <Speaker
            // biome-ignore lint/suspicious/noArrayIndexKey: a speaker keeps the focus as it moves
            key={index}
            azimuth={azimuth}
            number={index + 1}
            size={size}
            onMove={(to) =>
              azimuths.includes(to) || attempt(() => changeSpeakers(azimuths.with(index, to)))
            }
          />
        ))}
      </svg>
      <div className="speaker-meters">
        {azimuths.map((azimuth, index) => (
          <Tip key={azimuth} text={`Output ${index + 1}, at ${formatAngle(azimuth)}`}>
            <div>
              <LevelMeter isVertical label={`Output ${index + 1} level`} peakOf={peakAt(azimuth)} />
              <span>{index + 1}</span>
              {azimuths.length <= 5 && <span className="muted">{formatAngle(azimuth)}</span>}
            </div>
          </Tip>
        ))}
      </div>
    </Panel>
  );
}
