import type { ReactNode } from 'react';
import { toDecibels } from '../../score/literals.ts';
import { UNITY } from '../../score/setup.ts';
import { changeSettings } from '../actions/edit.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { SettingSwitch } from '../actions/parts/SettingSwitch.tsx';
import { Button } from '../controls/Button.tsx';
import { formatDecibels } from '../controls/gain-scale.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { Panel } from '../controls/Panel.tsx';
import { Tip } from '../controls/Tip.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { resetPeakHold, usePeakHold } from '../store/meters.ts';
import { Ceiling, EffectNames, ReverbBar } from './effects.tsx';
import { FaderPair, ScaleMarks } from './FaderPair.tsx';
import { Ring } from './Ring.tsx';
import { LoudnessReadout, PeakReadout } from './readouts.tsx';
import { TrackStrip } from './TrackStrip.tsx';
import './track-control.css';

function LookAhead(): ReactNode {
  const lookAhead = useApp((state) => state.settings.lookAhead);
  return (
    <Labelled text="Look-ahead buffers" widget="_lookAheadBuffersLLabel">
      <Tip text="Fewer make the faders answer sooner; more guard against dropouts">
        <select
          data-widget="QSpinBox _lookAheadBuffersSpinBox"
          value={lookAhead}
          onChange={({ target }) => changeSettings({ lookAhead: Number(target.value) })}
        >
          {[1, 2, 3, 4, 5, 6].map((count) => (
            <option key={count}>{count}</option>
          ))}
        </select>
      </Tip>
    </Labelled>
  );
}

function Output(): ReactNode {
  const { left, right } = useAnalysis((state) => state.draft.score.setup.output) ?? UNITY;
  const held = usePeakHold((state) => state.peaks);
  const hasClipped = held.some((peak) => toDecibels(peak) > 0);
  const light = (
    <output className={`clip-light ${hasClipped ? 'lit' : ''}`} aria-label="Clip light">
      {hasClipped ? 'Clipped' : 'No clip'}
    </output>
  );
  return (
    <Panel title="Output" className="output-panel" tools={light}>
      <div className="output">
        <ScaleMarks />
        <div className="strip">
          <div className="strip-head">
            <div className="peak-row">
              <span className="muted">Peak</span>
              <PeakReadout side={0} />
              <PeakReadout side={1} />
            </div>
            <div className="peak-row">
              <span className="muted">Hold</span>
              {['Left', 'Right'].map((side, channel) => (
                <output
                  key={side}
                  aria-label={`${side} peak hold`}
                  aria-live="off"
                  className={(held[channel] ?? 0) > 1 ? 'error-text' : ''}
                  data-widget={`QLineEdit _${side.toLowerCase()}PeakHold`}
                >
                  {formatDecibels(held[channel] ?? 0)}
                </output>
              ))}
            </div>
            <LoudnessReadout />
          </div>
          <Ceiling />
          <FaderPair target="output" left={left} right={right} />
        </div>
        <Button
          tip="Clear the peak hold and the clip light"
          className="reset"
          widget="_resetButton"
          onClick={resetPeakHold}
        >
          Reset
        </Button>
      </div>
    </Panel>
  );
}

export function TrackControl(): ReactNode {
  const { setup, trackCount, notes } = useAnalysis((state) => state.draft.score);
  const noteCounts = new Array<number>(trackCount + 1).fill(0);
  for (const { track } of notes) noteCounts[track] = (noteCounts[track] ?? 0) + 1;
  const tools = (
    <>
      <LookAhead />
      <SettingSwitch setting="decibelFaders" tip="Show faders in decibels" widget="_decibelButton">
        Decibels
      </SettingSwitch>
      <CommandButton command="muteAll">Mute All</CommandButton>
      <CommandButton command="unsoloAll">Unsolo All</CommandButton>
    </>
  );
  return (
    <div className="track-control">
      <Panel title="Tracks" className="grow" tools={tools}>
        <div className="strips">
          <ScaleMarks>
            <EffectNames />
          </ScaleMarks>
          {Array.from({ length: trackCount }, (_, index) => {
            const number = index + 1;
            const {
              left = 1,
              right = 1,
              mute,
              solo,
              name,
              highpass,
              lowpass,
              reverb,
            } = setup.trackControls.get(number) ?? {};
            const controls = {
              number,
              left,
              right,
              mute,
              solo,
              name,
              highpass,
              lowpass,
              reverb,
              noteCount: noteCounts[number] ?? 0,
            };
            return <TrackStrip key={number} {...controls} />;
          })}
        </div>
        <ReverbBar />
      </Panel>
      {setup.speakers && <Ring azimuths={setup.speakers.azimuths} />}
      <Output />
    </div>
  );
}
