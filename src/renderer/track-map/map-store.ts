import { create } from 'zustand';
import type { Point } from '../../score/curve.ts';
import { sync } from '../link/session.ts';

/** The part of the mix that the canvas shows. */
export interface Viewport {
  readonly startSeconds: number;
  readonly pxPerSecond: number;
  readonly lanePx: number;
  readonly scrollPx: number;
  readonly widthPx: number;
  readonly heightPx: number;
}

export interface Ghost {
  readonly track: number;
  readonly atSeconds: number;
  readonly lengthSeconds: number;
}

/** What a drag under way would do. The text changes only when it ends. */
export interface Preview {
  readonly ghosts?: readonly Ghost[];
  readonly ampPoints?: readonly Point[];
  readonly marquee?: { x0: number; y0: number; x1: number; y1: number };
  readonly markerSeconds?: number;
  /** The dragged note's line as it would be. */
  readonly lineText?: string;
}

interface MapState {
  readonly viewport: Viewport;
  /** Whether the zoom follows the mix's length, as it does until the user zooms. */
  readonly isFitted: boolean;
  readonly preview: Preview;
}

export const useMap = create<MapState>(() => ({
  viewport: { startSeconds: 0, pxPerSecond: 50, lanePx: 68, scrollPx: 0, widthPx: 0, heightPx: 0 },
  isFitted: true,
  preview: {},
}));

export function changeViewport(changes: Partial<Viewport>): void {
  useMap.setState(({ viewport }) => ({ viewport: { ...viewport, ...changes } }));
}

sync.subscribe(({ changes }) => changes || useMap.setState({ isFitted: true }));
