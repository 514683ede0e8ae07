import type { FadeName } from '../../score/edit/fades.ts';
import type { Note } from '../../score/score.ts';
import { type Place, xOf } from './geometry.ts';
import type { Viewport } from './map-store.ts';
import { noteBox } from './shown-scene.ts';

export const HANDLE_PX = 7;
/** A narrower note has room only to be moved and trimmed. */
const NOTE_MIN_PX = 28;

export interface FadeHandle extends Place {
  readonly name: FadeName;
}

/** Their centres. Each lies just inside the place where its fade reaches full level. */
export function fadeHandles(viewport: Viewport, note: Note): FadeHandle[] {
  const { atSeconds, lengthSeconds, written, fate } = note;
  if (fate === 'dropped' || lengthSeconds * viewport.pxPerSecond < NOTE_MIN_PX) return [];
  const { top, barPx } = noteBox(viewport, note);
  if (barPx < HANDLE_PX + 2) return [];
  const y = top + HANDLE_PX / 2;
  const [left, right] = [xOf(viewport, atSeconds), xOf(viewport, atSeconds + lengthSeconds)];
  const reachPx = (name: FadeName): number =>
    Math.min(
      right - left - HANDLE_PX,
      (written[name]?.seconds ?? 0) * viewport.pxPerSecond + HANDLE_PX - 2,
    );
  const handles: FadeHandle[] = [{ name: 'fadein', x: left + reachPx('fadein'), y }];
  if (fate === 'whole') handles.push({ name: 'fadeout', x: right - reachPx('fadeout'), y });
  return handles;
}
