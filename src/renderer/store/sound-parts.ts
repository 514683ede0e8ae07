import { create } from 'zustand';

/** A range of a row's soundfile, in seconds of that file. */
export interface SoundPart {
  readonly snd: number;
  readonly skipSeconds: number;
  readonly endSeconds: number;
  /** How long after the place of insertion it starts. */
  readonly afterSeconds?: number;
}

/** The type of a drag that carries parts. */
export const PARTS_DRAG_TYPE = 'application/x-qrt-parts';

/** What is being dragged. It is kept here, since a drag's data cannot be read before the drop. */
export const useCarried = create<{ readonly parts: readonly SoundPart[] }>(() => ({ parts: [] }));
