import { Metronome } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber } from '../../score/literals.ts';
import type { TempoSection } from '../../score/tempo.ts';
import { changeTempo } from '../actions/beats.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { newGesture } from '../controls/gesture.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { within } from '../controls/quantities.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useParkedCursor } from '../store/cursor.ts';
import { clockSeconds, useMeters } from '../store/meters.ts';

/** After a longer pause, tapping starts afresh. */
const TAP_PAUSE_MS = 2500;
const TAPS_KEPT = 9;

/** Of the tempo that holds at the time on the clock. */
export function TempoControls(): ReactNode {
  const tempo = useAnalysis((state) => state.draft.score.tempo);
  useApp((state) => state.transport.from);
  useParkedCursor();
  const tapping = useRef({ timesMs: [] as number[], gesture: '' });
  const [, setHeard] = useState<TempoSection>();
  useMeters(() => setHeard(tempo?.sectionAt(clockSeconds())));
  const section = tempo?.sectionAt(clockSeconds());
  const beats = section?.beats ?? 0;

  const tap = (nowMs: number): void => {
    const isFresh = nowMs - (tapping.current.timesMs.at(-1) ?? -Infinity) > TAP_PAUSE_MS;
    const { timesMs, gesture } = isFresh ? { timesMs: [], gesture: newGesture() } : tapping.current;
    tapping.current = { timesMs: [...timesMs, nowMs].slice(-TAPS_KEPT), gesture };
    const bpm = Math.round((60_000 * timesMs.length) / (nowMs - (timesMs[0] ?? 0)));
    if (timesMs.length > 0) changeTempo(beats, { bpm }, gesture);
  };
  return (
    <div className="row tempo-controls">
      <Labelled text="BPM">
        <ValueField
          label="Tempo"
          tip="Beats a minute, here"
          text={section ? formatNumber(section.bpm, 2) : ''}
          placeholder="none"
          expects={`a tempo from ${LIMITS.minBpm} to ${LIMITS.maxBpm}, or nothing for none`}
          parse={(text) => (text.trim() ? within(LIMITS.minBpm, LIMITS.maxBpm)(text) : null)}
          onCommit={(bpm) => changeTempo(beats, bpm ? { bpm } : null)}
        />
      </Labelled>
      {section && (
        <Labelled text="in">
          <ValueField
            label="Beats a bar"
            tip="Beats a bar"
            className="beats"
            text={String(section.beatsPerBar)}
            expects={`a whole number from 1 to ${LIMITS.beatsPerBar}`}
            parse={(text) => (text.includes('.') ? undefined : within(1, LIMITS.beatsPerBar)(text))}
            onCommit={(beatsPerBar) => changeTempo(beats, { beatsPerBar })}
          />
        </Labelled>
      )}
      <div className="button-group">
        <Button
          tip="Tap the beat to set the tempo"
          onClick={({ timeStamp }) => attempt(() => tap(timeStamp))}
        >
          Tap
        </Button>
        {section && (
          <CommandButton command="click" icon={Metronome} tip="Click on the beats while playing" />
        )}
      </div>
    </div>
  );
}
