import { Disc3, FileOutput, FolderOpen, Headphones, Save } from 'lucide-react';
import type { ReactNode } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber, parseNumber } from '../../score/literals.ts';
import { timescaleOf } from '../../score/setup.ts';
import { editScript } from '../actions/edit.ts';
import { chooseMixFile, FILE_FORMATS, type FileFormat } from '../actions/mix-file.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { SpeakerChooser } from '../actions/parts/SpeakerChooser.tsx';
import { attempt } from '../controls/attempt.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { Panel } from '../controls/Panel.tsx';
import { soundName } from '../controls/sound-name.ts';
import { Tip } from '../controls/Tip.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { currentScript, useAnalysis } from '../store/analysis.ts';
import { useWindow } from '../store/window-store.ts';
import { DeviceChooser } from './DeviceChooser.tsx';

function within(min: number, max: number, isWhole = true): (text: string) => number | undefined {
  return (text) => {
    const value = parseNumber(text) ?? NaN;
    return value >= min && value <= max && (!isWhole || Number.isInteger(value))
      ? value
      : undefined;
  };
}

function setter(kind: 'rate' | 'tracks' | 'timescale'): (value: number) => void {
  return (value) => editScript(EDITS.setSetting(currentScript(), kind, value));
}

function PlayMixTo(): ReactNode {
  const target = useWindow((state) => state.mixTarget);
  const choose = async (value: string): Promise<void> => {
    const mixTarget = value === 'device' ? undefined : await chooseMixFile(value as FileFormat);
    useWindow.setState({ mixTarget });
  };
  return (
    <Labelled text="Play Mix To" widget="_outputChooserLabel">
      <Tip text="With a file chosen, the next Play writes it">
        <select
          data-widget="QComboBox _outputChooserComboBox"
          value={target ? 'chosen' : 'device'}
          onChange={({ target: { value } }) => attempt(() => choose(value))}
        >
          <option value="device">Sound device</option>
          {Object.keys(FILE_FORMATS).map((format) => (
            <option key={format} value={format}>
              {format} file…
            </option>
          ))}
          {target && <option value="chosen">{soundName(target)}, at the next Play</option>}
        </select>
      </Tip>
    </Labelled>
  );
}

export function MixSettings(): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const tools = (
    <div className="row">
      <CommandButton command="openScript" icon={FolderOpen}>
        Open…
      </CommandButton>
      <CommandButton command="save" icon={Save}>
        Save
      </CommandButton>
      <CommandButton command="writeMix" icon={FileOutput}>
        Write Mix…
      </CommandButton>
      <CommandButton command="burnCd" icon={Disc3} />
    </div>
  );
  return (
    <Panel title="Mix" tools={tools}>
      <div className="mix-settings">
        <PlayMixTo />
        <div className="row output-row">
          <DeviceChooser />
          <CommandButton
            command="binaural"
            icon={Headphones}
            tip="Headphones: hear each speaker from its place round the head"
          />
        </div>
        <Labelled text="Speakers">
          <SpeakerChooser />
        </Labelled>
        <div className="row">
          <Labelled text="Tracks" widget="_tracksLabel">
            <ValueField
              label="Tracks"
              widget="QSpinBox _trackCountSpinBox"
              text={String(score.trackCount)}
              parse={within(1, LIMITS.tracks)}
              expects={`a whole number from 1 to ${LIMITS.tracks}`}
              onCommit={setter('tracks')}
            />
          </Labelled>
          <Labelled text="Timescale" widget="_timeScaleLabel">
            <ValueField
              label="Timescale"
              tip="The step that the track map snaps to, in seconds"
              widget="_timeScaleEdit"
              text={formatNumber(timescaleOf(score.setup))}
              parse={within(1e-6, 3600, false)}
              expects="a number of seconds"
              onCommit={setter('timescale')}
            />
          </Labelled>
          <Labelled text="Rate">
            <ValueField
              label="Rate"
              tip="The sample rate of the mix, in Hz"
              text={formatNumber(score.rate, 0)}
              parse={within(LIMITS.minRate, LIMITS.maxRate)}
              expects={`a whole number from ${LIMITS.minRate} to ${LIMITS.maxRate}`}
              onCommit={setter('rate')}
            />
          </Labelled>
        </div>
      </div>
    </Panel>
  );
}
