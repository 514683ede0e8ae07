import { create } from 'zustand';

/** Where the selected notes' menu was asked for: in the window, and in the mix. */
export interface MenuPlace {
  readonly clientX: number;
  readonly clientY: number;
  readonly seconds: number;
}

export const useNoteMenu = create<{ readonly place: MenuPlace | undefined }>(() => ({
  place: undefined,
}));
