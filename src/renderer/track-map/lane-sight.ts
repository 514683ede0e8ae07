import { secondsAt, xOf } from './geometry.ts';
import type { Lane } from './lane.ts';
import type { Viewport } from './map-store.ts';
import type { Bar, Scene } from './scene.ts';

/** Pixel columns of plain notes that are narrower than one, and that look like `bar`. */
export interface Sliver {
  readonly left: number;
  right: number;
  readonly rowCount: number;
  readonly bar: Bar;
}

/** Like neighbours become one. */
function addSliver(slivers: Sliver[], column: number, bar: Bar, rowCount: number): void {
  const last = slivers.at(-1);
  const isLike =
    last?.right === column &&
    last.rowCount === rowCount &&
    last.bar.gain === bar.gain &&
    last.bar.standing === bar.standing &&
    last.bar.isSilenced === bar.isSilenced;
  if (isLike) last.right++;
  else slivers.push({ left: column, right: column + 1, rowCount, bar });
}

/** What is to be drawn of a lane. */
export interface LaneSight {
  readonly bars: readonly Bar[];
  readonly slivers: readonly Sliver[];
}

/** Most frames of an edit or a drag show the same notes in the same places. */
const known = new WeakMap<
  Lane,
  { viewport: Viewport; selected: ReadonlySet<number>; sight: LaneSight }
>();

export function sightOf(
  scene: Scene,
  lane: Lane,
  viewport: Viewport,
  selected: ReadonlySet<number>,
): LaneSight {
  const last = known.get(lane);
  const isAsItWas =
    last?.viewport.startSeconds === viewport.startSeconds &&
    last.viewport.pxPerSecond === viewport.pxPerSecond &&
    last.viewport.widthPx === viewport.widthPx &&
    last.selected.size === selected.size &&
    (last.selected === selected || [...selected].every((start) => last.selected.has(start)));
  if (isAsItWas) return last.sight;

  const bars: Bar[] = [];
  const slivers: Sliver[] = [];
  const [from, to] = [secondsAt(viewport, 0), secondsAt(viewport, viewport.widthPx)];
  let lastColumn = -Infinity;
  for (const note of lane.between(from, to)) {
    const isSliver =
      note.lengthSeconds * viewport.pxPerSecond < 1 &&
      note.fate === 'whole' &&
      !selected.has(note.line.number);
    const column = Math.round(xOf(viewport, note.atSeconds));
    if (!isSliver) bars.push(scene.barOf(note));
    else if (column > lastColumn) {
      addSliver(slivers, column, scene.barOf(note), lane.slotOf(note).rowCount);
      lastColumn = column;
    }
  }
  const sight = { bars, slivers };
  known.set(lane, { viewport, selected, sight });
  return sight;
}
