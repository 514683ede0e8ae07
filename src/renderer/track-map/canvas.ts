import type { Viewport } from './map-store.ts';
import type { Palette } from './palette.ts';
import type { Scene } from './scene.ts';

/** What the drawing of the map works with. */
export interface Canvas {
  readonly context: CanvasRenderingContext2D;
  readonly viewport: Viewport;
  readonly palette: Palette;
  readonly scene: Scene;
  readonly showsOverlaps: boolean;
}
