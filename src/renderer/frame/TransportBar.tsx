import {
  FileOutput,
  Pause,
  Play,
  Power,
  RefreshCw,
  Repeat,
  SkipBack,
  Square,
  Timer,
  Zap,
} from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { formatClock } from '../../score/literals.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { setStart } from '../actions/transport.ts';
import { Button } from '../controls/Button.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { LevelMeter } from '../controls/LevelMeter.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { useParkedCursor } from '../store/cursor.ts';
import { clockSeconds, sidePeak, useMeters } from '../store/meters.ts';
import {
  formatMixTime,
  parseMixTime,
  shownTempo,
  timeAdvice,
  useShownTempo,
} from '../store/time-units.ts';
import { useWindow } from '../store/window-store.ts';
import { TempoControls } from './TempoControls.tsx';

/** Of a steady width, so that it does not shake as it runs. */
function clockText(seconds: number): string {
  const tempo = shownTempo();
  if (!tempo) return formatClock(seconds);
  const { bar, beat } = tempo.placeOf(tempo.beatsAt(seconds), 2);
  return `${bar}|${beat.toFixed(2)}`;
}

function timeAfter(text: string, from: number): number | undefined {
  const seconds = parseMixTime(text) ?? -1;
  return seconds >= from + 0.001 ? seconds : undefined;
}

function Clock(): ReactNode {
  const display = useRef<HTMLSpanElement>(null);
  const [lapSeconds, setLap] = useState<number>();
  useApp((state) => state.transport.from);
  useParkedCursor();
  useShownTempo();
  useMeters(() => {
    if (display.current) display.current.textContent = clockText(clockSeconds());
  });
  return (
    <div className="clock">
      <span ref={display} role="timer" aria-label="Clock" data-widget="QLCDNumber _currentTime" />
      <output aria-label="Lap time" data-widget="QLineEdit _lapTime">
        {lapSeconds === undefined ? 'lap' : clockText(lapSeconds)}
      </output>
      <Button
        icon={Timer}
        label="Lap"
        tip="Note the time on the clock"
        className="quiet"
        widget="_lapButton"
        onClick={() => setLap(clockSeconds())}
      />
    </div>
  );
}

function Range(): ReactNode {
  const { from, to } = useApp((state) => state.transport);
  useShownTempo();
  return (
    <div className="row range">
      <Labelled text="From" widget="_playFromLabel">
        <ValueField
          label="Play from"
          tip="Where Play starts"
          widget="_startTimeEdit"
          text={formatMixTime(from)}
          expects={timeAdvice()}
          parse={(text) => parseMixTime(text.trim() || '0')}
          onCommit={setStart}
        />
      </Labelled>
      <Labelled text="To" widget="_playToLabel">
        <ValueField
          label="Play to"
          tip="Where Play stops; leave it empty for the end"
          widget="_endTimeEdit"
          text={to === null ? '' : formatMixTime(to)}
          placeholder="end"
          expects="a time after the start, or nothing for the end"
          parse={(text) => (text.trim() ? timeAfter(text, from) : null)}
          onCommit={(seconds) => request('setRange', { to: seconds })}
        />
      </Labelled>
    </div>
  );
}

export function TransportBar(): ReactNode {
  const mode = useApp((state) => state.transport.mode);
  const driver = useApp((state) => state.driver);
  const waitsForLoad = useApp((state) => state.driver === 'behind' && !state.settings.autoUpdate);
  const mixTarget = useWindow((state) => state.mixTarget);
  return (
    <section className="transport" aria-label="Transport">
      <div className="button-group">
        <CommandButton command="rewind" icon={SkipBack} widget="_rewindButton" />
        <CommandButton
          command="play"
          icon={mixTarget ? FileOutput : Play}
          tip={mixTarget && `Write the mix to ${mixTarget}`}
          className={`play ${mode === 'playing' ? 'lit' : ''}`}
          widget="_playButton"
        />
        <CommandButton
          command="pause"
          icon={Pause}
          aria-pressed={mode === 'paused'}
          widget="_pauseButton"
        />
        <CommandButton command="stop" icon={Square} widget="_stopButton" />
        <CommandButton command="loop" icon={Repeat} />
      </div>
      <Clock />
      <Range />
      <TempoControls />
      <div className="transport-meters">
        <LevelMeter label="Left level" peakOf={(meters) => sidePeak(meters, 0)} />
        <LevelMeter label="Right level" peakOf={(meters) => sidePeak(meters, 1)} />
      </div>
      <div className="button-group driver">
        <CommandButton
          command="loadEverything"
          icon={Zap}
          tip="Read every soundfile and playnote afresh; with lines selected, play only those"
          className={driver === 'killed' ? 'primary' : ''}
          widget="_loadDriverButton"
        >
          Load Everything
        </CommandButton>
        <CommandButton
          command="reloadPlaynotes"
          icon={RefreshCw}
          tip="Load the playnotes; selected lines join or alter the loaded mix"
          className={waitsForLoad ? 'primary' : ''}
          widget="_loadPlaynotesButton"
        >
          Reload Playnotes
        </CommandButton>
        <CommandButton
          command="killEverything"
          icon={Power}
          tip="Stop, and let go of the device, the files and the mix"
          widget="_killDriverButton"
        >
          Kill Everything
        </CommandButton>
      </div>
    </section>
  );
}
