import type { Text } from '@codemirror/state';
import { create } from 'zustand';
import type { AppState, LogEntry, SoundEntries } from '../../ipc/state.ts';
import type { LineRange } from '../../score/resolve/resolve-score.ts';

export interface Loaded {
  readonly text: Text | string;
  readonly sounds: SoundEntries;
  readonly lines?: LineRange;
}

interface Mirror extends AppState {
  readonly loaded: Loaded | null;
  readonly log: readonly LogEntry[];
  readonly isConnected: boolean;
}

/** A mirror of the main process. It is filled before anything is drawn, and only events change it. */
export const useApp = create<Mirror>(() => ({ isConnected: false }) as Mirror);
