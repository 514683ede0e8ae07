/** Soundfiles, and parts of them from the source view, dropped on the map. */
import type { DragEvent } from 'react';
import { placeParts } from '../actions/arrange.ts';
import { placeSounds } from '../actions/notes.ts';
import { useFileDrop } from '../actions/parts/use-file-drop.ts';
import { attempt } from '../controls/attempt.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';
import { PARTS_DRAG_TYPE, type SoundPart, useCarried } from '../store/sound-parts.ts';
import { type Place, secondsAt, trackAt } from './geometry.ts';
import { useMap } from './map-store.ts';
import { type Snapped, snapHeld } from './snapping.ts';
import { scrollAtEdges } from './zoom.ts';

/** About how often a drag that is held still is reported. */
const DRAG_OVER_MS = 50;

function placeOf({ clientX, clientY, currentTarget }: DragEvent): Place {
  const { left, top } = currentTarget.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

function landingOf(event: DragEvent): Snapped & { track: number } {
  const { viewport } = useMap.getState();
  const { x, y } = placeOf(event);
  const track = Math.max(1, Math.min(currentAnalysis().score.trackCount, trackAt(viewport, y)));
  return { track, ...snapHeld(secondsAt(viewport, x), new Set()) };
}

function partsIn({ dataTransfer }: DragEvent): readonly SoundPart[] {
  return dataTransfer.types.includes(PARTS_DRAG_TYPE) ? useCarried.getState().parts : [];
}

function showLanding(event: DragEvent, parts: readonly SoundPart[]): void {
  scrollAtEdges(placeOf(event), DRAG_OVER_MS, true);
  const { track, seconds, snapSeconds } = landingOf(event);
  const ghosts = parts.map(({ afterSeconds = 0, skipSeconds, endSeconds }) => ({
    track,
    atSeconds: seconds + afterSeconds,
    lengthSeconds: endSeconds - skipSeconds,
  }));
  // A file's length is not known until it is dropped.
  if (ghosts.length === 0) ghosts.push({ track, atSeconds: seconds, lengthSeconds: 0 });
  useMap.setState({ preview: { ghosts, snapSeconds } });
}

/** `focus` gives the map the keys, so that they act on what was dropped. */
export function useMapDrop(focus: () => void): ReturnType<typeof useFileDrop> {
  const settle = (chosenTrack: number): void => {
    useSelection.setState({ chosenTrack });
    focus();
  };
  const files = useFileDrop((event) => {
    const { track, seconds } = landingOf(event);
    return (paths) => {
      if (paths.length > 0) settle(track);
      return placeSounds(paths, track, seconds);
    };
  });
  return {
    ...files,
    onDragOver(event) {
      const parts = partsIn(event);
      if (parts.length > 0) event.preventDefault();
      else files.onDragOver(event);
      if (event.isDefaultPrevented()) {
        event.stopPropagation();
        showLanding(event, parts);
      }
    },
    onDragLeave(event) {
      useMap.setState({ preview: {} });
      files.onDragLeave(event);
    },
    onDrop(event) {
      useMap.setState({ preview: {} });
      const parts = partsIn(event);
      if (parts.length === 0) return files.onDrop(event);
      event.preventDefault();
      const { track, seconds } = landingOf(event);
      settle(track);
      attempt(() => placeParts(parts, track, seconds));
    },
  };
}
