/** Follows the pointer on the canvas, and carries out the gestures that it starts. */
import { attempt } from '../controls/attempt.ts';
import { sync } from '../link/session.ts';
import { useSelection } from '../store/selection.ts';
import type { DragStep } from './drags.ts';
import { type Place, secondsAt, trackAt } from './geometry.ts';
import { doubleClickFor, LEFT, MIDDLE, type Plan, type Pointing, pressFor } from './gestures.ts';
import { hitTest } from './hit-test.ts';
import { MapKeys } from './map-keys.ts';
import { useMap, usePointer } from './map-store.ts';
import { onWheel } from './map-wheel.ts';
import type { Scene } from './scene.ts';
import { snap } from './snapping.ts';
import { scrollAtEdges } from './zoom.ts';

const DRAG_THRESHOLD_PX = 3;
/** In an event's `buttons`. */
const MIDDLE_BIT = 4;

/** A button that is down. */
interface Press extends Plan {
  readonly from: Place;
  /** The text that the drag's notes came from. */
  readonly text: unknown;
  step?: DragStep;
}

export class MapInput {
  private press: Press | undefined;
  private isMiddleDown = false;
  private readonly keys = new MapKeys();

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
    on('pointerleave', () => this.onLeave());
    on('dblclick', (event) => {
      const pointing = this.pointingOf(event);
      return doubleClickFor(event, pointing.hit)?.start(pointing);
    });
    on('wheel', (event) =>
      onWheel(event, this.placeOf(event), (place) => hitTest(this.sceneNow(), place)),
    );
    on('keydown', (event) =>
      event.key === 'Escape' && this.press
        ? this.endPress()
        : this.keys.onKeyDown(event, this.isMiddleDown),
    );
    on('keyup', (event) => this.keys.onKeyUp(event));
    on('blur', () => this.keys.letGo());
    on('contextmenu', (event) => event.preventDefault());
    // The middle button would start the browser's own scrolling.
    on('mousedown', (event) => event.button === MIDDLE && event.preventDefault());
    return () => {
      controller.abort();
      this.endPress();
      this.onLeave();
    };
  }

  private placeOf({ clientX, clientY }: MouseEvent): Place {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private pointingOf(event: MouseEvent): Pointing {
    const { viewport } = useMap.getState();
    const from = this.placeOf(event);
    const scene = this.sceneNow();
    const track = Math.max(1, Math.min(scene.draft.score.trackCount, trackAt(viewport, from.y)));
    return {
      event,
      from,
      scene,
      track,
      hit: hitTest(scene, from),
      seconds: snap(secondsAt(viewport, from.x)),
    };
  }

  private onPress(event: PointerEvent): void {
    this.canvas.focus();
    this.canvas.setPointerCapture(event.pointerId);
    useMap.setState({ isFitted: false, hovered: undefined });
    const pointing = this.pointingOf(event);
    const { from, hit, track } = pointing;
    usePointer.setState({ place: from });
    this.isMiddleDown = event.button === MIDDLE;
    if (this.isMiddleDown) this.keys.sweepToPointer();
    else if (hit.part !== 'ruler') useSelection.setState({ chosenTrack: track });
    this.press = { from, text: sync.text, ...pressFor(event, hit)?.start(pointing) };
  }

  private onMove(event: PointerEvent): void {
    const to = this.placeOf(event);
    const { press } = this;
    usePointer.setState({ place: to });
    if (event.buttons & MIDDLE_BIT) this.keys.sweepToPointer();
    if (!press) {
      const hit = hitTest(this.sceneNow(), to);
      this.canvas.style.cursor = pressFor(event, hit, LEFT)?.cursor ?? '';
      if (hit.note !== useMap.getState().hovered) useMap.setState({ hovered: hit.note });
      return;
    }
    const hasMoved = Math.hypot(to.x - press.from.x, to.y - press.from.y) >= DRAG_THRESHOLD_PX;
    if (!press.drag || !(press.step || hasMoved)) return;
    if (!press.step) this.keepScrolling(press);
    this.dragTo(press, to);
  }

  private dragTo(press: Press, to: Place): void {
    press.step = press.drag?.(to);
    useMap.setState({ preview: press.step?.preview ?? {} });
  }

  /** For as long as the drag lasts, even while the pointer is still. */
  private keepScrolling(press: Press, lastMs = performance.now()): void {
    requestAnimationFrame(() => {
      const { place } = usePointer.getState();
      if (this.press !== press) return;
      const nowMs = performance.now();
      if (place && scrollAtEdges(place, nowMs - lastMs, press.crossesTracks)) {
        attempt(() => this.dragTo(press, place));
      }
      this.keepScrolling(press, nowMs);
    });
  }

  private onRelease(): unknown {
    const { step, click, text } = this.press ?? {};
    this.endPress();
    if (!step) return click?.();
    // If another window has edited the text meanwhile, the drag's offsets are no longer good.
    return text === sync.text && step.commit?.();
  }

  private onLeave(): void {
    usePointer.setState({ place: undefined });
    useMap.setState({ hovered: undefined });
  }

  private endPress(): void {
    this.press = undefined;
    this.isMiddleDown = false;
    useMap.setState({ preview: {} });
  }
}
