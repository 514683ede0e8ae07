import { create } from 'zustand';
import type { Point } from '../../score/curve.ts';
import type { FadeName } from '../../score/edit/fades.ts';
import type { Note } from '../../score/score.ts';
import type { Line } from '../../score/script.ts';
import { sync } from '../link/session.ts';
import type { CurveChoice } from './curve-kinds.ts';
import { LANE_PX, type Place, type Viewport } from './geometry.ts';

export type { Viewport };

export interface Ghost {
  readonly track: number;
  readonly atSeconds: number;
  readonly lengthSeconds: number;
  /** The note whose row it takes, while it is on that note's track. */
  readonly note?: Note;
}

/** What a drag under way would do. The text changes only when it ends. */
export interface Preview {
  readonly ghosts?: readonly Ghost[];
  /** The points of the curve on a line. */
  readonly curve?: { readonly line: Line; readonly points: readonly Point[] };
  /** A note to draw in place of the one on its line. */
  readonly reshaped?: Note;
  /** The time that has caught the drag. */
  readonly snapSeconds?: number;
  /** The dragged value, in words. */
  readonly reading?: string;
  readonly marquee?: { x0: number; y0: number; x1: number; y1: number };
  readonly markerSeconds?: number;
  /** The dragged note's line as it would be. */
  readonly lineText?: string;
}

interface MapState {
  readonly viewport: Viewport;
  /** Whether the zoom follows the mix's length, as it does until the user zooms. */
  readonly isFitted: boolean;
  /** Whether the lanes' height follows the window's, as it does after Fit. */
  readonly areLanesFitted: boolean;
  readonly preview: Preview;
  readonly curveChoice: CurveChoice;
  /** The note under the pointer. */
  readonly hovered?: Note;
  /** The fade whose shape is being chosen, and where on the canvas. */
  readonly fadeMenu?: { note: Note; name: FadeName; x: number; y: number };
}

/** Apart from the map's state, so that a move of the pointer does not paint the canvas. */
export const usePointer = create<{ readonly place?: Place }>(() => ({}));

export const useMap = create<MapState>(() => ({
  viewport: {
    startSeconds: 0,
    pxPerSecond: 50,
    lanePx: LANE_PX,
    laneEnds: [],
    scrollPx: 0,
    widthPx: 0,
    heightPx: 0,
  },
  isFitted: true,
  areLanesFitted: false,
  preview: {},
  curveChoice: 'amp',
}));

export function changeViewport(changes: Partial<Viewport>): void {
  useMap.setState(({ viewport }) => ({ viewport: { ...viewport, ...changes } }));
}

sync.subscribe(({ changes }) =>
  useMap.setState({
    hovered: undefined,
    fadeMenu: undefined,
    ...(changes ? {} : { isFitted: true }),
  }),
);
