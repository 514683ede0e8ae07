/** The scene that the map shows, and where its notes lie. */
import type { Note } from '../../score/score.ts';
import { remember } from '../controls/remember.ts';
import { analyseNow, currentAnalysis, isOnItsWay, useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { type BarBox, barBox, laneEndsFor, type Viewport } from './geometry.ts';
import { changeViewport, useMap } from './map-store.ts';
import { buildScene, type Scene } from './scene.ts';

const sceneFor = remember(buildScene);

export function shownScene(): Scene {
  const { draft, sounding } = useAnalysis.getState();
  // A good edit sounds within moments, and showing it as pending until then would only flicker.
  return sceneFor(draft, isOnItsWay(draft) ? draft : sounding, useApp.getState().levels);
}

/** Of the text as it is this instant. */
export function sceneNow(): Scene {
  if (useAnalysis.getState().draft !== currentAnalysis()) analyseNow();
  return shownScene();
}

export function noteBox(viewport: Viewport, note: Note): BarBox {
  return barBox(viewport, note.track, shownScene().lanes[note.track - 1]?.slotOf(note));
}

/** Keeps each lane tall enough for its layers, until the function that it gives is called. */
export function followLayers(): () => void {
  const follow = (): void => {
    const laneEnds = laneEndsFor(shownScene().lanes.map(({ rowCount }) => rowCount));
    if (String(laneEnds) !== String(useMap.getState().viewport.laneEnds))
      changeViewport({ laneEnds });
  };
  follow();
  return useAnalysis.subscribe(follow);
}
