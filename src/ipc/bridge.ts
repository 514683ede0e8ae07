/** What the page and Electron's preload agree on. The preload imports nothing heavier. */
import type { AppEvent, Reply } from './contract.ts';

export const REQUEST_CHANNEL = 'qrt:request';
export const EVENT_CHANNEL = 'qrt:event';

/** `window.qrt`, in Electron only. */
export interface ElectronBridge {
  request(name: string, params: unknown): Promise<Reply>;
  onEvent(listener: (event: AppEvent) => void): void;
  pathOf(file: File): string;
}
