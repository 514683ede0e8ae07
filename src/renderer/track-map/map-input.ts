/** Turns the mouse and keys on the canvas into gestures. */

import { addAmpPoint, removeAmpPoint } from '../../score/edit/amp-points.ts';
import type { TrackChange } from '../../score/edit/setup.ts';
import { editScript } from '../actions/edit.ts';
import * as notes from '../actions/notes.ts';
import { changeControls } from '../actions/tracks.ts';
import { playFrom, playOrStop, setStart } from '../actions/transport.ts';
import { attempt } from '../controls/attempt.ts';
import { newGesture } from '../controls/gesture.ts';
import { request, sync } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useSelection } from '../store/selection.ts';
import {
  type Drag,
  type DragStep,
  edgeDrag,
  marqueeDrag,
  moveDrag,
  type Place,
  pointDrag,
  snap,
} from './drags.ts';
import { RULER_PX, secondsAt, trackAt } from './geometry.ts';
import { type Hit, hitTest } from './hit-test.ts';
import { useMap } from './map-store.ts';
import type { Scene } from './scene.ts';
import { scrollTo, visibleSeconds, zoomBy } from './zoom.ts';

const DRAG_THRESHOLD_PX = 3;
const NUDGE_SECONDS = 0.1;
/** A notch of a mouse wheel. A touchpad sends many smaller steps. */
const WHEEL_NOTCH = 100;
const WHEEL_PAUSE_MS = 600;
const [LEFT, MIDDLE, RIGHT] = [0, 1, 2];

const CURSORS = { body: 'grab', start: 'ew-resize', end: 'ew-resize', point: 'crosshair' };

const TRACK_KEYS: Readonly<Record<string, TrackChange>> = {
  z: { mute: true },
  x: { mute: false },
  s: { solo: true },
  u: { solo: false },
};

const ARROWS = new Map([
  ['ArrowLeft', { seconds: -NUDGE_SECONDS, tracks: 0 }],
  ['ArrowRight', { seconds: NUDGE_SECONDS, tracks: 0 }],
  ['ArrowUp', { seconds: 0, tracks: -1 }],
  ['ArrowDown', { seconds: 0, tracks: 1 }],
]);

/** A button that is down. It becomes a drag if the pointer moves, and otherwise a click. */
interface Press {
  readonly from: Place;
  /** The text that the drag's notes came from. */
  readonly text: unknown;
  readonly drag?: Drag;
  readonly click?: () => unknown;
  step?: DragStep;
}

export class MapInput {
  private press: Press | undefined;
  private pointer: Place | undefined;
  /** While z, x, s or u is held, the middle button sweeps its change over tracks. */
  private sweep: { change: TrackChange; track: number | undefined } | undefined;
  private gesture = '';
  private wheel = { distance: 0, lastMs: 0 };

  /** `sceneNow` gives the scene of the text as it is this instant. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly sceneNow: () => Scene,
  ) {}

  /** Gives the function that stops listening. */
  listen(): () => void {
    const controller = new AbortController();
    const on = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      handle: (event: HTMLElementEventMap[Name]) => unknown,
    ): void =>
      this.canvas.addEventListener(name, (event) => attempt(() => handle(event)), {
        signal: controller.signal,
        passive: false,
      });
    on('pointerdown', (event) => this.onPress(event));
    on('pointermove', (event) => this.onMove(event));
    on('pointerup', () => this.onRelease());
    on('pointercancel', () => this.endPress());
    on('pointerleave', () => {
      this.pointer = undefined;
    });
    on('dblclick', (event) => this.onDoubleClick(event));
    on('wheel', (event) => this.onWheel(event));
    on('keydown', (event) => this.onKey(event));
    for (const name of ['keyup', 'blur'] as const) {
      on(name, () => {
        this.sweep = undefined;
      });
    }
    on('contextmenu', (event) => event.preventDefault());
    // The middle button would start the browser's own scrolling.
    on('mousedown', (event) => event.button === MIDDLE && event.preventDefault());
    return () => controller.abort();
  }

  private placeOf({ clientX, clientY }: MouseEvent): Place {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private hitAt({ x, y }: Place): Hit | undefined {
    return hitTest(this.sceneNow(), x, y);
  }

  private onPress(event: PointerEvent): unknown {
    this.canvas.focus();
    this.canvas.setPointerCapture(event.pointerId);
    useMap.setState({ isFitted: false });
    const from = this.placeOf(event);
    this.pointer = from;
    const hit = this.hitAt(from);
    const seconds = snap(secondsAt(useMap.getState().viewport, from.x));
    if (event.button === MIDDLE) return this.sweepToPointer();
    if (event.button === RIGHT && !event.shiftKey) return playFrom(seconds);
    if (event.button === RIGHT && hit) {
      notes.select([hit.note]);
      this.press = { from, text: sync.text, drag: edgeDrag(from, hit.note, 'dur') };
    } else if (event.button === LEFT) {
      const plan = hit
        ? this.pressNote(event, from, hit, seconds)
        : this.pressSpace(event, from, seconds);
      this.press = { from, text: sync.text, ...plan };
    }
    return undefined;
  }

  private pressNote(event: PointerEvent, from: Place, hit: Hit, seconds: number): Partial<Press> {
    const { note } = hit;
    const selected = notes.selectedNotes();
    if (event.ctrlKey || event.metaKey) {
      notes.select(
        selected.includes(note) ? selected.filter((each) => each !== note) : [...selected, note],
      );
      return {};
    }
    const isMove = hit.part === 'body' || event.shiftKey;
    const held = isMove && selected.includes(note) ? selected : [note];
    notes.select(held);
    const click = (): unknown => {
      notes.select([note]);
      // Picking a note must not interrupt a mix that is being edited as it plays.
      const isAtRest = useApp.getState().transport.mode === 'stopped';
      return isAtRest && !event.shiftKey && setStart(seconds);
    };
    if (isMove) return { drag: moveDrag(from, note, held), click };
    if (hit.part === 'point') return { drag: pointDrag(from, note, hit.index) };
    return {
      drag: edgeDrag(from, note, hit.part === 'start' ? 'start' : 'end', event.altKey),
      click,
    };
  }

  private pressSpace(event: PointerEvent, from: Place, seconds: number): Partial<Press> {
    const click = async (): Promise<void> => {
      if (from.y >= RULER_PX) notes.select([]);
      if (event.shiftKey) return;
      if (useApp.getState().transport.mode !== 'stopped') await request('stop', {});
      await setStart(seconds);
    };
    if (from.y >= RULER_PX) {
      const kept = event.ctrlKey || event.metaKey ? notes.selectedNotes() : [];
      return { drag: marqueeDrag(from, this.sceneNow(), kept), click };
    }
    const drag: Drag = ({ x }) => {
      const other = snap(secondsAt(useMap.getState().viewport, x));
      const range = { from: Math.min(seconds, other), to: Math.max(seconds, other) };
      if (other !== seconds) attempt(() => request('setRange', range));
      return { preview: {} };
    };
    return { drag, click };
  }

  private onMove(event: PointerEvent): void {
    const to = this.placeOf(event);
    const { press } = this;
    this.pointer = to;
    if (event.buttons & 4) this.sweepToPointer();
    if (!press) {
      const hit = hitTest(this.sceneNow(), to.x, to.y);
      this.canvas.style.cursor = hit ? CURSORS[hit.part] : '';
      return;
    }
    const hasMoved = Math.hypot(to.x - press.from.x, to.y - press.from.y) >= DRAG_THRESHOLD_PX;
    if (!press.drag || !(press.step || hasMoved)) return;
    const { viewport } = useMap.getState();
    const overshootPx = Math.min(0, to.x) + Math.max(0, to.x - viewport.widthPx);
    if (overshootPx) scrollTo(viewport.startSeconds + overshootPx / 4 / viewport.pxPerSecond);
    press.step = press.drag(to);
    useMap.setState({ preview: press.step.preview });
  }

  private onRelease(): unknown {
    const { step, click, text } = this.press ?? {};
    this.endPress();
    if (!step) return click?.();
    // If another window has edited the text meanwhile, the drag's offsets are no longer good.
    return step.edits && text === sync.text && editScript(step.edits());
  }

  private endPress(): void {
    this.press = undefined;
    useMap.setState({ preview: {} });
  }

  private onDoubleClick(event: MouseEvent): void {
    const place = this.placeOf(event);
    const hit = this.hitAt(place);
    if (hit?.part === 'point') editScript(removeAmpPoint(hit.note, hit.index));
    if (hit?.part !== 'body') return;
    editScript(
      addAmpPoint(hit.note, secondsAt(useMap.getState().viewport, place.x) - hit.note.atSeconds),
    );
  }

  private onWheel(event: WheelEvent): void {
    const place = this.placeOf(event);
    const { viewport } = useMap.getState();
    const { selected } = useSelection.getState();
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_NOTCH / 3;
    const [dx, dy] = [event.deltaX * scale, event.deltaY * scale];
    const isSideways = Math.abs(dx) > Math.abs(dy);
    const hit = selected.size > 0 ? this.hitAt(place) : undefined;

    if (event.ctrlKey || event.metaKey || (place.y < RULER_PX && !isSideways)) {
      zoomBy(2 ** (-dy / (3 * WHEEL_NOTCH)), place.x);
    } else if (hit && selected.has(hit.note.line.start) && (event.shiftKey || !isSideways)) {
      this.turnGain(dy || dx, event);
    } else if (event.shiftKey || isSideways) {
      scrollTo(viewport.startSeconds + (dx || dy) / viewport.pxPerSecond);
    } else {
      return;
    }
    event.preventDefault();
  }

  private turnGain(distance: number, { timeStamp, shiftKey }: WheelEvent): void {
    if (timeStamp - this.wheel.lastMs > WHEEL_PAUSE_MS) {
      this.gesture = newGesture();
      this.wheel.distance = 0;
    }
    const total = this.wheel.distance + distance;
    const steps =
      Math.abs(total) < WHEEL_NOTCH / 2
        ? 0
        : Math.sign(total) * Math.max(1, Math.round(Math.abs(total) / WHEEL_NOTCH));
    this.wheel = { distance: steps ? 0 : total, lastMs: timeStamp };
    if (steps) notes.changeGain(-steps * (shiftKey ? 3 : 1), this.gesture);
  }

  private sweepToPointer(): void {
    if (!this.sweep || !this.pointer) return;
    const { trackCount } = currentAnalysis().score;
    const here = trackAt(useMap.getState().viewport, Math.max(RULER_PX, this.pointer.y));
    const ends = [here, this.sweep.track ?? here];
    const tracks = Array.from({ length: trackCount }, (_, index) => index + 1).filter(
      (track) => track >= Math.min(...ends) && track <= Math.max(...ends),
    );
    this.sweep.track = here;
    changeControls(tracks, this.sweep.change, this.gesture);
  }

  private onKey(event: KeyboardEvent): unknown {
    if (event.ctrlKey || event.metaKey || event.altKey) return undefined;
    if (!event.repeat) this.gesture = newGesture();
    const action = this.actionFor(event);
    if (action) event.preventDefault();
    return action?.();
  }

  private actionFor({ key, code, shiftKey, repeat }: KeyboardEvent): (() => unknown) | undefined {
    const selected = notes.selectedNotes();
    const hasSelection = selected.length > 0;
    const arrow = ARROWS.get(key);
    const change = Object.hasOwn(TRACK_KEYS, key.toLowerCase()) && TRACK_KEYS[key.toLowerCase()];
    if (change) {
      return () => {
        if (repeat) return;
        this.sweep = { change, track: undefined };
        if (this.pointer) this.sweepToPointer();
        else changeControls([...new Set(selected.map(({ track }) => track))], change);
      };
    }
    if (key === 'Escape' && this.press) return () => this.endPress();
    if (key === 'Escape' || key === 'Enter') return () => notes.select([]);
    if (key === 'n' || key === 'p') return () => notes.selectNeighbour(key === 'n' ? 1 : -1);
    if (key === ' ') {
      const { mode, subject } = useApp.getState().transport;
      const isMixPlaying = mode !== 'stopped' && subject.kind === 'mix';
      return () => repeat || (hasSelection && !isMixPlaying ? notes.audition() : playOrStop());
    }
    if (arrow?.seconds && !hasSelection) {
      return () =>
        scrollTo(useMap.getState().viewport.startSeconds + arrow.seconds * visibleSeconds());
    }
    const sign = Number('+='.includes(key)) - Number('-_'.includes(key));
    if (sign && !hasSelection) return () => zoomBy(1.5 ** sign);
    if (!hasSelection) return undefined;
    // On the main keys Shift is needed just to type +, so there it means nothing more.
    const decibels = shiftKey && code.startsWith('Numpad') ? 3 : 1;
    if (sign) return () => notes.changeGain(sign * decibels, this.gesture);
    if (arrow) return () => notes.nudge(arrow, this.gesture);
    return key === 'Delete' || key === 'Backspace' ? notes.remove : undefined;
  }
}
