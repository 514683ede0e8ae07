import type { Text } from '@codemirror/state';
import { create } from 'zustand';
import type { AppState, LogEntry, SoundEntries } from '../../ipc/state.ts';
import type { LineRange } from '../../score/line-ranges.ts';

export interface Loaded {
  readonly text: Text | string;
  readonly sounds: SoundEntries;
  readonly lines?: readonly LineRange[];
}

interface Mirror extends AppState {
  readonly loaded: Loaded | null;
  readonly log: readonly LogEntry[];
  readonly isConnected: boolean;
  /** A text with edits that were made without a connection, and could not be delivered after. */
  readonly strandedText?: string;
}

/** A mirror of the main process. It is filled before anything is drawn, and only events change it. */
export const useApp = create<Mirror>(() => ({ isConnected: false }) as Mirror);
