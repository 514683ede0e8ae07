/** The keys of the map. */

import type { TrackChange } from '../../score/edit/setup.ts';
import { runCommand } from '../actions/commands.ts';
import * as notes from '../actions/notes.ts';
import { boundsOf, stepFrom } from '../actions/placing.ts';
import { changeControls } from '../actions/tracks.ts';
import { playOrStop } from '../actions/transport.ts';
import { newGesture } from '../controls/gesture.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import * as cursor from './cursor-keys.ts';
import { RULER_PX, trackAt } from './geometry.ts';
import { useMap, usePointer } from './map-store.ts';
import {
  LANE_ZOOM_STEP,
  scrollLanesTo,
  scrollTo,
  visibleSeconds,
  zoomBy,
  zoomLanesBy,
  zoomToFitAll,
} from './zoom.ts';

interface Stroke {
  readonly event: KeyboardEvent;
  readonly hasSelection: boolean;
  /** The same for as long as the key repeats. */
  readonly gesture: string;
}

type KeyAction = (stroke: Stroke) => unknown;

const sideways =
  (sign: number): KeyAction =>
  ({ hasSelection, gesture }) =>
    hasSelection
      ? notes.nudge(stepFrom(boundsOf(notes.selectedNotes()).start, sign), gesture)
      : scrollTo(useMap.getState().viewport.startSeconds + 0.1 * sign * visibleSeconds());

const acrossTracks =
  (tracks: number): KeyAction =>
  ({ hasSelection, gesture }) =>
    hasSelection
      ? notes.nudge({ seconds: 0, tracks }, gesture)
      : scrollLanesTo(
          useMap.getState().viewport.scrollPx + tracks * useMap.getState().viewport.lanePx,
        );

const gainOrZoom =
  (sign: number): KeyAction =>
  ({ event, hasSelection, gesture }) => {
    // On the main keys Shift is needed just to type +, so there it means nothing more.
    const decibels = event.shiftKey && event.code.startsWith('Numpad') ? 3 : 1;
    return hasSelection ? notes.changeGain(sign * decibels, gesture) : zoomBy(1.5 ** sign);
  };

const play: KeyAction = ({ event, hasSelection }) => {
  const { mode, subject } = useApp.getState().transport;
  const isMixPlaying = mode !== 'stopped' && subject.kind === 'mix';
  return event.repeat || (hasSelection && !isMixPlaying ? notes.audition() : playOrStop());
};

const remove: KeyAction = ({ hasSelection }) => hasSelection && notes.remove();

const noteMenu: KeyAction = ({ event }) => cursor.openNoteMenu(event.target as Element);

/** By the key's name in lower case. One that is not listed with Shift is the same as without. */
const KEYS = new Map<string, KeyAction>([
  ['arrowleft', sideways(-1)],
  ['arrowright', sideways(1)],
  ['arrowup', acrossTracks(-1)],
  ['arrowdown', acrossTracks(1)],
  ['+', gainOrZoom(1)],
  ['=', gainOrZoom(1)],
  ['-', gainOrZoom(-1)],
  ['_', gainOrZoom(-1)],
  ['pageup', () => zoomLanesBy(LANE_ZOOM_STEP)],
  ['pagedown', () => zoomLanesBy(1 / LANE_ZOOM_STEP)],
  ['f', zoomToFitAll],
  ['q', () => runCommand('quantize')],
  ['n', () => notes.selectNeighbour(1)],
  ['p', () => notes.selectNeighbour(-1)],
  ['shift+n', () => notes.extendSelection(1)],
  ['shift+p', () => notes.extendSelection(-1)],
  ['alt+arrowleft', () => cursor.stepCursor(-1, 1)],
  ['alt+arrowright', () => cursor.stepCursor(1, 1)],
  ['alt+shift+arrowleft', () => cursor.stepCursor(-1, 10)],
  ['alt+shift+arrowright', () => cursor.stepCursor(1, 10)],
  ['alt+arrowup', () => cursor.stepTrack(-1)],
  ['alt+arrowdown', () => cursor.stepTrack(1)],
  ['home', () => cursor.moveCursorToEdge('start')],
  ['end', () => cursor.moveCursorToEdge('end')],
  ['b', () => cursor.trimToCursor('start')],
  ['e', () => cursor.trimToCursor('end')],
  ['shift+b', () => cursor.fadeToCursor('fadein')],
  ['shift+e', () => cursor.fadeToCursor('fadeout')],
  ['i', cursor.beginRange],
  ['o', cursor.endRange],
  ['r', cursor.rangeOverSelection],
  ['contextmenu', noteMenu],
  ['shift+f10', noteMenu],
  ['m', ({ event }) => event.repeat || runCommand('addMark')],
  [' ', play],
  ['escape', () => notes.select([])],
  ['enter', () => notes.select([])],
  ['delete', remove],
  ['backspace', remove],
]);

const TRACK_KEYS = new Map<string, TrackChange>([
  ['z', { mute: true }],
  ['x', { mute: false }],
  ['s', { solo: true }],
  ['u', { solo: false }],
]);

export class MapKeys {
  private gesture = '';
  /** While a track key is held, the middle button sweeps its change over tracks. */
  private sweep: { change: TrackChange; track?: number } | undefined;
  /** S splits when it is let go, unless the middle button has made it solo. */
  private isSplitDue = false;

  onKeyDown(event: KeyboardEvent, isMiddleDown: boolean): unknown {
    if (event.ctrlKey || event.metaKey) return undefined;
    if (!event.repeat) this.gesture = newGesture();
    const [alt, name] = [event.altKey ? 'alt+' : '', event.key.toLowerCase()];
    const key = alt + name;
    const shifted = event.shiftKey ? KEYS.get(`${alt}shift+${name}`) : undefined;
    const [change, action] = [TRACK_KEYS.get(key), shifted ?? KEYS.get(key)];
    if (change || action) event.preventDefault();
    if (!change)
      return action?.({
        event,
        hasSelection: notes.selectedNotes().length > 0,
        gesture: this.gesture,
      });
    if (event.repeat) return undefined;
    this.sweep = { change };
    this.isSplitDue = key === 's' && !event.shiftKey && !isMiddleDown;
    if (this.isSplitDue) return undefined;
    if (usePointer.getState().place) return this.sweepToPointer();
    return changeControls([...new Set(notes.selectedNotes().map(({ track }) => track))], change);
  }

  onKeyUp({ key }: KeyboardEvent): void {
    if (this.isSplitDue && key.toLowerCase() !== 's') return;
    if (this.isSplitDue) runCommand('splitAtCursor');
    this.letGo();
  }

  letGo(): void {
    this.sweep = undefined;
    this.isSplitDue = false;
  }

  sweepToPointer(): void {
    const { place } = usePointer.getState();
    if (!this.sweep || !place) return;
    const { trackCount } = currentAnalysis().score;
    const here = trackAt(useMap.getState().viewport, Math.max(RULER_PX, place.y));
    const ends = [here, this.sweep.track ?? here];
    const tracks = Array.from({ length: trackCount }, (_, index) => index + 1).filter(
      (track) => track >= Math.min(...ends) && track <= Math.max(...ends),
    );
    this.sweep.track = here;
    this.isSplitDue = false;
    changeControls(tracks, this.sweep.change, this.gesture);
  }
}
