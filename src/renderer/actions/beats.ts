/** What the windows do with the tempo. */
import { GRIDS } from '../../ipc/settings.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import type { TempoChange } from '../../score/tempo.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
import { editScript } from './edit.ts';
import { notesInHand } from './notes.ts';

export function changeTempo(
  beats: number,
  change: Partial<TempoChange> | null,
  gesture?: string,
): void {
  const { script, score } = currentAnalysis();
  editScript(
    change ? EDITS.setTempo(script, score, beats, change) : EDITS.removeTempo(script, score, beats),
    gesture,
  );
}

/** On the nearest beat, and at first with the tempo that holds there. */
export function addTempoChange(seconds = restingSeconds()): void {
  const { tempo } = currentAnalysis().score;
  changeTempo(tempo?.nearestStep(tempo.beatsAt(seconds), 1) ?? 0, {});
}

export function quantize(): void {
  const step = GRIDS[useApp.getState().settings.grid] ?? 1;
  editScript(EDITS.quantizeNotes(currentAnalysis().score, notesInHand(), step));
}
