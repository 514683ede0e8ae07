/** What the pointer, the wheel and the keys do in the source view. */
import type { SourcePiece } from '../../score/slices.ts';
import { attempt } from '../controls/attempt.ts';
import { followRange, isPlaying, playFrom, playOrStop, playPiece } from './audition.ts';
import { USES_PX } from './draw-source.ts';
import {
  changePlace,
  lengthOf,
  onFrame,
  placeOf,
  type Source,
  scrollBy,
  select,
  useSource,
  wholeOf,
  zoom,
} from './source-store.ts';

const SNAP_PX = 5;
const CLICK_PX = 3;
/** Of the distance by which a drag is past the edge, each frame. */
const EDGE_SCROLL_SHARE = 0.3;
const WHEEL_PX_PER_DOUBLING = 200;
const MOST_MAGNIFICATION = 256;

export interface Surface {
  readonly source: Source;
  readonly element: HTMLElement;
  readonly uses: readonly SourcePiece[];
  readonly slices: readonly SourcePiece[] | undefined;
}

type Pointer = Pick<MouseEvent, 'clientX' | 'clientY' | 'altKey' | 'shiftKey'>;

/** Unless Alt is held, it snaps to a cue or an end of the file. Else it is on the millisecond, unless zoomed in closer. */
function secondsAt({ source, element }: Surface, { clientX, altKey }: Pointer): number {
  const { left, width } = element.getBoundingClientRect();
  const { shown } = placeOf(source);
  const secondsPerPx = lengthOf(shown) / width;
  const seconds = shown.start + Math.max(0, Math.min(width, clientX - left)) * secondsPerPx;
  const { cues, rate, frameCount } = source.sound;
  const [near] = [0, frameCount, ...cues.map(({ frame }) => frame)]
    .map((frame) => frame / rate)
    .filter((each) => !altKey && Math.abs(each - seconds) <= SNAP_PX * secondsPerPx)
    .sort((a, b) => Math.abs(a - seconds) - Math.abs(b - seconds));
  const isCoarse = secondsPerPx >= 0.001;
  return onFrame(source, near ?? (isCoarse ? Number(seconds.toFixed(3)) : seconds));
}

const pieceAt = (pieces: Surface['slices'], seconds: number): SourcePiece | undefined =>
  pieces?.findLast(({ start, end }) => seconds >= start && seconds < end);

/** The end of the range that stays when the other is taken to `seconds`. */
function fartherEnd(source: Source, seconds: number): number {
  const { range, cursorSeconds } = placeOf(source);
  if (!range) return cursorSeconds;
  return seconds - range.start < range.end - seconds ? range.end : range.start;
}

export function click(surface: Surface, pointer: Pointer): void {
  const { source, element, uses, slices } = surface;
  const seconds = secondsAt(surface, pointer);
  const isOnUses = pointer.clientY > element.getBoundingClientRect().bottom - USES_PX;
  const use = isOnUses && pieceAt(uses, seconds);
  const slice = pieceAt(slices, seconds);
  if (use || pointer.shiftKey) {
    if (use) select(source, use.start, use.end);
    else select(source, fartherEnd(source, seconds), seconds);
    attempt(() => followRange(source));
  } else if (slice) attempt(() => playPiece(source, slice));
  else {
    const { range } = placeOf(source);
    const keepsRange = useSource.getState().loop || (range && pieceAt([range], seconds));
    changePlace(source, { cursorSeconds: seconds, range: keepsRange ? range : undefined });
    if (isPlaying(source)) attempt(() => playFrom(source, seconds));
  }
}

export function doubleClick(surface: Surface, pointer: Pointer): void {
  if (!surface.slices) attempt(() => playFrom(surface.source, secondsAt(surface, pointer)));
}

/** Follows a press until its release. With an `anchor`, it moves the range's other end. */
export function press(surface: Surface, down: PointerEvent, anchor?: number): void {
  if (down.button !== 0) return;
  const { source, element } = surface;
  const pressed = secondsAt(surface, down);
  const fixed = anchor ?? (down.shiftKey ? fartherEnd(source, pressed) : pressed);
  const listening = new AbortController();
  const { signal } = listening;
  let latest: Pointer | undefined;

  const scrollPastEdge = (): void => {
    if (signal.aborted) return;
    requestAnimationFrame(scrollPastEdge);
    if (!latest) return;
    const { left, right, width } = element.getBoundingClientRect();
    const pastPx =
      latest.clientX - Math.max(left + SNAP_PX, Math.min(right - SNAP_PX, latest.clientX));
    if (pastPx === 0) return;
    scrollBy(source, (EDGE_SCROLL_SHARE * pastPx) / width);
    select(source, fixed, secondsAt(surface, latest));
  };
  const move = (pointer: PointerEvent): void => {
    if (!latest && Math.abs(pointer.clientX - down.clientX) < CLICK_PX) return;
    latest = pointer;
    useSource.setState({ isSelecting: true });
    select(source, fixed, secondsAt(surface, pointer));
  };
  const release = ({ type }: PointerEvent): void => {
    listening.abort();
    useSource.setState({ isSelecting: false });
    if (latest) attempt(() => followRange(source));
    else if (type === 'pointerup' && anchor === undefined) click(surface, down);
  };
  window.addEventListener('pointermove', move, { signal });
  window.addEventListener('pointerup', release, { signal });
  window.addEventListener('pointercancel', release, { signal });
  scrollPastEdge();
}

export function wheel(
  { source, element }: Pick<Surface, 'source' | 'element'>,
  event: WheelEvent,
): void {
  event.preventDefault();
  const { deltaX, deltaY, clientX, shiftKey, altKey } = event;
  const { left, width } = element.getBoundingClientRect();
  const factor = 2 ** (-deltaY / WHEEL_PX_PER_DOUBLING);
  if (altKey) {
    const wanted = useSource.getState().magnification * factor;
    useSource.setState({ magnification: Math.max(1, Math.min(MOST_MAGNIFICATION, wanted)) });
  } else if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
    scrollBy(source, (deltaX || deltaY) / width);
  } else zoom(source, factor, (clientX - left) / width);
}

/** What a key does, if anything. */
export function actionForKey(source: Source, key: string): (() => unknown) | undefined {
  const { end } = wholeOf(source);
  const goTo = (seconds: number): void => {
    changePlace(source, { cursorSeconds: seconds });
    scrollBy(source, seconds > 0 ? Infinity : -Infinity);
  };
  const actions: Record<string, () => unknown> = {
    ' ': () => playOrStop(source),
    Escape: () => {
      changePlace(source, { range: undefined });
      return followRange(source);
    },
    '+': () => zoom(source, 2),
    '=': () => zoom(source, 2),
    '-': () => zoom(source, 0.5),
    ArrowLeft: () => scrollBy(source, -0.1),
    ArrowRight: () => scrollBy(source, 0.1),
    Home: () => goTo(0),
    End: () => goTo(end),
  };
  return actions[key];
}
