import { create } from 'zustand';
import { useApp } from './app-store.ts';

/** Where the map was clicked while a loop holds the From time, or until From has followed. */
export const useParkedCursor = create<{
  readonly seconds: number | undefined;
  /** From has yet to follow, and may pass through earlier places first. */
  readonly isAhead?: boolean;
}>(() => ({
  seconds: undefined,
}));

useApp.subscribe(({ transport: now }, { transport: before }) => {
  if (useParkedCursor.getState().isAhead) return;
  if (now?.from !== before?.from || now?.to !== before?.to || now?.loop !== before?.loop) {
    useParkedCursor.setState({ seconds: undefined });
  }
});

/** Where the cursor stands while nothing plays. */
export function restingSeconds(): number {
  return useParkedCursor.getState().seconds ?? useApp.getState().transport.from;
}
