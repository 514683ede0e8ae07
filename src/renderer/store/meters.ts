/** The playhead and the levels. They change too often to go through React. */

import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import type { Meters } from '../../ipc/state.ts';
import { useApp } from './app-store.ts';
import { restingSeconds } from './cursor.ts';

/** Gets `undefined` when nothing plays. */
type Listener = (meters: Meters | undefined) => void;

const listeners = new Set<Listener>();
let latest: Meters | undefined;

/** The highest level among the speakers on the left (0) or the right (1), or of their fold-down. */
export function sidePeak(
  { outputPeaks, foldedPeaks, speakers, isBinaural }: Meters,
  side: number,
): number {
  if (isBinaural) return foldedPeaks[side] ?? 0;
  const isOpposite = (azimuth = 0): boolean =>
    side === 0 ? azimuth < 0 : azimuth > 0 && azimuth < 180;
  return Math.max(
    foldedPeaks[side] ?? 0,
    ...outputPeaks.filter((_, channel) => !isOpposite(speakers[channel])),
  );
}

/** The highest level of each side since the last reset. */
export const usePeakHold = create<{ peaks: readonly number[] }>(() => ({ peaks: [] }));

export function resetPeakHold(): void {
  usePeakHold.setState({ peaks: [] });
}

export function publishMeters(meters: Meters | undefined): void {
  latest = meters;
  const { peaks } = usePeakHold.getState();
  const raised = [0, 1].map((side) =>
    Math.max(meters ? sidePeak(meters, side) : 0, peaks[side] ?? 0),
  );
  if (raised.some((peak, side) => peak > (peaks[side] ?? 0)))
    usePeakHold.setState({ peaks: raised });
  for (const listener of listeners) listener(meters);
}

useApp.subscribe(({ transport }, before) => {
  if (transport !== before.transport && transport.mode === 'stopped') publishMeters(undefined);
});

/** Where the mix is being heard or, at rest, where it will start. */
export function clockSeconds(): number {
  return latest?.seconds ?? restingSeconds();
}

/** Calls `listener` after each render, and with each new reading. */
export function useMeters(listener: Listener): void {
  const notify = useEffectEvent(listener);
  useEffect(() => notify(latest));
  useEffect(() => {
    const subscription: Listener = (meters) => notify(meters);
    listeners.add(subscription);
    return () => void listeners.delete(subscription);
  }, []);
}
