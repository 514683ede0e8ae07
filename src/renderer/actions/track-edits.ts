/** What the Tracks menu and the map's headers do. Commands act on the chosen track. */
import { create } from 'zustand';
import { EDITS } from '../../score/edit/carry-out.ts';
import { layersOf } from '../../score/setup.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';
import { useWindow } from '../store/window-store.ts';
import { editScript } from './edit.ts';

/** The track whose name is being typed in its header. */
export const useNaming = create<{ readonly track: number | undefined }>(() => ({
  track: undefined,
}));

export function chooseTrack(chosenTrack: number): void {
  useSelection.setState({ chosenTrack });
}

export function chosenTrack(): number {
  return Math.min(useSelection.getState().chosenTrack, currentAnalysis().score.trackCount);
}

/** Above the chosen track. */
export function insertTrack(): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.insertTrack(script, score, chosenTrack()));
}

export function removeTrack(): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.removeTrack(script, score, chosenTrack()));
  chooseTrack(chosenTrack());
}

export function toggleLayers(): void {
  const { script, score } = currentAnalysis();
  const layers = !layersOf(score.setup, chosenTrack());
  editScript(EDITS.changeTracks(script, [chosenTrack()], { layers }));
}

export function renameTrack(): void {
  useWindow.setState({ view: 'map' });
  useNaming.setState({ track: chosenTrack() });
}

/** It stops at the first and the last track. */
export function shiftTrack(steps: number): void {
  const { script, score } = currentAnalysis();
  const from = chosenTrack();
  const to = Math.max(1, Math.min(score.trackCount, from + steps));
  editScript(EDITS.moveTrack(script, score, from, to));
  chooseTrack(to);
}
