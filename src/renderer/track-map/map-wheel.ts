/** The wheel zooms, scrolls, or turns the gain of the selected notes. */
import { changeGain } from '../actions/notes.ts';
import { newGesture } from '../controls/gesture.ts';
import { useSelection } from '../store/selection.ts';
import { type Place, RULER_PX } from './geometry.ts';
import type { Hit } from './hit-test.ts';
import { useMap } from './map-store.ts';
import { scrollTo, zoomBy, zoomLanesBy } from './zoom.ts';

/** A notch of a mouse wheel. A touchpad sends many smaller steps. */
const NOTCH = 100;
const PAUSE_MS = 600;

let turn = { distance: 0, lastMs: 0, gesture: '' };
/** A selected note that scrolls under the pointer must not have its gain turned. */
let lastScrollMs = -Infinity;

function turnGain(distance: number, { timeStamp, shiftKey }: WheelEvent): void {
  if (timeStamp - turn.lastMs > PAUSE_MS) turn = { ...turn, distance: 0, gesture: newGesture() };
  const total = turn.distance + distance;
  const steps =
    Math.abs(total) < NOTCH / 2
      ? 0
      : Math.sign(total) * Math.max(1, Math.round(Math.abs(total) / NOTCH));
  turn = { ...turn, distance: steps ? 0 : total, lastMs: timeStamp };
  if (steps) changeGain(-steps * (shiftKey ? 3 : 1), turn.gesture);
}

export function onWheel(event: WheelEvent, place: Place, hitAt: (place: Place) => Hit): void {
  const { viewport } = useMap.getState();
  const { selected } = useSelection.getState();
  const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : NOTCH / 3;
  const [dx, dy] = [event.deltaX * scale, event.deltaY * scale];
  const isSideways = Math.abs(dx) > Math.abs(dy);
  const isScrolling = event.timeStamp - lastScrollMs < PAUSE_MS;
  const note = selected.size > 0 && !isScrolling ? hitAt(place).note : undefined;

  if (event.altKey) {
    zoomLanesBy(2 ** (-(dy || dx) / (4 * NOTCH)), place.y);
  } else if (event.ctrlKey || event.metaKey || (place.y < RULER_PX && !isSideways)) {
    zoomBy(2 ** (-dy / (3 * NOTCH)), place.x);
  } else if (note && selected.has(note.line.number) && (event.shiftKey || !isSideways)) {
    turnGain(dy || dx, event);
  } else if (event.shiftKey || isSideways) {
    lastScrollMs = event.timeStamp;
    scrollTo(viewport.startSeconds + (dx || dy) / viewport.pxPerSecond);
  } else {
    lastScrollMs = event.timeStamp;
    return;
  }
  event.preventDefault();
}
