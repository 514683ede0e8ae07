import { EDITS } from '../../score/edit/carry-out.ts';
import type { TrackChange } from '../../score/edit/setup.ts';
import { currentAnalysis, currentScript } from '../store/analysis.ts';
import { editScript } from './edit.ts';

export function changeControls(
  targets: readonly (number | 'output')[],
  change: TrackChange,
  gesture?: string,
): void {
  editScript(EDITS.changeTracks(currentScript(), targets, change), gesture);
}

function allTracks(): number[] {
  return Array.from({ length: currentAnalysis().score.trackCount }, (_, index) => index + 1);
}

/** Unmutes every track if any is muted, and otherwise mutes them all. */
export function muteOrUnmuteAll(): void {
  const controls = [...currentAnalysis().score.setup.trackControls.values()];
  changeControls(allTracks(), { mute: !controls.some((track) => track.mute) });
}

export function unsoloAll(): void {
  changeControls(allTracks(), { solo: false });
}
