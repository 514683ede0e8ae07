/** The strip above the ruler, with a flag for each `tempo` line. */
import type { ReactNode } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber } from '../../score/literals.ts';
import { formatPlace, type TempoChange, type TempoMap } from '../../score/tempo.ts';
import { addTempoChange, changeTempo } from '../actions/beats.ts';
import { editScript } from '../actions/edit.ts';
import { currentAnalysis, useAnalysis } from '../store/analysis.ts';
import { Flag } from './Flag.tsx';
import { FlagStrip } from './FlagStrip.tsx';
import { xOf } from './geometry.ts';
import { useMap } from './map-store.ts';

const MIN_SPACING_PX = 10;

/** `96`, or `96 in 3`. */
function parseChange(text: string): TempoChange {
  const [, bpm, beats] =
    /^(\d+(?:\.\d+)?)(?:\s*bpm)?(?:\s*(?:in|\/|\s)\s*(\d+))?$/i.exec(text) ?? [];
  if (!bpm || Number(beats) < 1 || Number(beats) > LIMITS.beatsPerBar) {
    throw new Error(
      `Type a tempo, as 96, or with up to ${LIMITS.beatsPerBar} beats a bar, as 96 in 3.`,
    );
  }
  return { bpm: Number(bpm), beatsPerBar: beats ? Number(beats) : undefined };
}

function move(beats: number, toBeats: number): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.moveTempo(script, score, beats, toBeats));
}

function Flags({ tempo }: { readonly tempo: TempoMap }): ReactNode {
  const viewport = useMap((state) => state.viewport);
  const beatNear = (seconds: number): number => tempo.nearestStep(tempo.beatsAt(seconds), 1);
  let lastX = -Infinity;
  return tempo.sections.map((section, index, all) => {
    const { bpm, beatsPerBar, beats, seconds } = section;
    const x = xOf(viewport, seconds);
    if (x < lastX + MIN_SPACING_PX || x < -100 || x > viewport.widthPx) return null;
    lastX = x;
    const meter = beatsPerBar === all[index - 1]?.beatsPerBar ? '' : ` in ${beatsPerBar}`;
    return (
      <Flag
        // biome-ignore lint/suspicious/noArrayIndexKey: a flag keeps the focus as it moves
        key={index}
        className="tempo"
        label={`Tempo at ${formatPlace(section)}`}
        fieldLabel="Tempo, as 96 or 96 in 3"
        tip="Double-click to type a tempo, as 96 or 96 in 3"
        name={formatNumber(bpm, 3) + meter}
        seconds={seconds}
        roomPx={Math.max(8, xOf(viewport, all[index + 1]?.seconds ?? 1e6) - x - 2)}
        placeFor={(wanted) => (index === 0 ? 0 : tempo.secondsAt(Math.max(1, beatNear(wanted))))}
        onMove={(to) => move(beats, beatNear(to))}
        onRename={(text) => changeTempo(beats, parseChange(text))}
        onRemove={() => changeTempo(beats, null)}
      />
    );
  });
}

export function TempoMarkers({ headerPx }: { readonly headerPx: number }): ReactNode {
  const tempo = useAnalysis((state) => state.draft.score.tempo);
  return (
    tempo && (
      <FlagStrip
        name="Tempo"
        headerPx={headerPx}
        command="addTempo"
        tip="Change the tempo at the cursor"
        onAdd={addTempoChange}
      >
        <Flags tempo={tempo} />
      </FlagStrip>
    )
  );
}
