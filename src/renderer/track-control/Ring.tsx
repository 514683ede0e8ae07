import { type ReactNode, useRef } from 'react';
import type { Meters } from '../../ipc/state.ts';
import { formatNumber } from '../../score/literals.ts';
import { LevelMeter, useLevel } from '../controls/LevelMeter.tsx';
import { Panel } from '../controls/Panel.tsx';
import { Tip } from '../controls/Tip.tsx';

const RADIUS = 78;

/** An audition has speakers of its own, and so a speaker is found by its azimuth. */
function peakAt(azimuth: number): (meters: Meters) => number | undefined {
  return ({ outputPeaks, speakers }) => outputPeaks[speakers.indexOf(azimuth)];
}

const nameOf = (azimuth: number): string => `${formatNumber(azimuth, 1).replace('-', '−')}°`;

function Speaker({
  azimuth,
  number,
  size,
}: Record<'azimuth' | 'number' | 'size', number>): ReactNode {
  const element = useRef<SVGGElement>(null);
  useLevel(element, peakAt(azimuth));
  const radians = (azimuth * Math.PI) / 180;
  return (
    <g
      ref={element}
      className="speaker"
      transform={`translate(${-RADIUS * Math.sin(radians)} ${-RADIUS * Math.cos(radians)}) scale(${size})`}
    >
      <circle className="glow" r={22} />
      <circle r={11} />
      <text>{number}</text>
    </g>
  );
}

/** The loudspeakers from above, with the front at the top, and a meter for each. */
export function Ring({ azimuths }: { readonly azimuths: readonly number[] }): ReactNode {
  const size = Math.min(1, 20 / azimuths.length);
  return (
    <Panel title="Speakers" className="ring-panel">
      <svg
        className="ring"
        viewBox="-104 -104 208 208"
        role="img"
        aria-label="The ring of speakers"
      >
        <circle className="orbit" r={RADIUS} />
        <path className="listener" d="M0 -14 L6.4 -6.4 A9 9 0 1 1 -6.4 -6.4 Z" />
        {azimuths.map((azimuth, index) => (
          <Speaker key={azimuth} azimuth={azimuth} number={index + 1} size={size} />
        ))}
      </svg>
      <div className="speaker-meters">
        {azimuths.map((azimuth, index) => (
          <Tip key={azimuth} text={`Output ${index + 1}, at ${nameOf(azimuth)}`}>
            <div>
              <LevelMeter isVertical label={`Output ${index + 1} level`} peakOf={peakAt(azimuth)} />
              <span>{index + 1}</span>
              {azimuths.length <= 5 && <span className="muted">{nameOf(azimuth)}</span>}
            </div>
          </Tip>
        ))}
      </div>
    </Panel>
  );
}
