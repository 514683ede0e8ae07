/** What the main process holds and every window shows. */
import type { LineRange } from '../score/line-ranges.ts';
import type { SoundFacts, SoundFailure } from '../score/score.ts';
import type { Levels } from '../score/setup.ts';
import type { Settings } from './settings.ts';

export const VIEWS = {
  main: 'Main',
  tracks: 'Track Control',
  editor: 'Playnote Editor',
  map: 'Track Map',
} as const;
export type ViewId = keyof typeof VIEWS;

export interface SoundView extends SoundFacts {
  readonly path: string;
  /** Changes whenever the file does. */
  readonly stamp: string;
  readonly stream?: number;
  readonly streamCount?: number;
  /** What it says of its own tempo, and where. */
  readonly tempos: readonly { readonly bpm: number; readonly source: string }[];
  /** Lines about its format and metadata. */
  readonly details: readonly string[];
}

export interface BrokenSound extends SoundFailure {
  readonly isMissing: boolean;
}

/** By the sounds' keys. */
export type SoundEntries = readonly (readonly [string, SoundView | BrokenSound])[];

/** The mix, or one row of the soundfile table, or the note on one line, or a CD's track. */
export type PlaySubject =
  | { readonly kind: 'mix' }
  | { readonly kind: 'sound'; readonly number: number }
  | { readonly kind: 'note'; readonly line: number }
  | { readonly kind: 'cdTrack'; readonly number: number };

export interface TransportState {
  readonly mode: 'stopped' | 'playing' | 'paused';
  readonly subject: PlaySubject;
  readonly from: number;
  readonly to: number | null;
  readonly loop: boolean;
}

export interface Backup {
  readonly id: string;
  readonly name: string;
  readonly path: string | null;
  readonly savedAtMs: number;
  /** The script's file has changed since the version that this came from. */
  readonly isFileNewer: boolean;
}

export interface WidgetStyle {
  /** A class such as `QPushButton`, or a name such as `_playButton`. */
  readonly widget: string;
  readonly attribute: 'fg' | 'bg' | 'font';
  readonly value: string;
}

/** What `.qrtrc` sets, besides defaults for settings. */
export interface Resources {
  readonly softColor?: string;
  readonly loudColor?: string;
  readonly widgets: readonly WidgetStyle[];
}

export interface AppState {
  /** How the mix that was last written or burned clipped, if a ceiling would have prevented it. */
  readonly curableClipping?: string | null;
  readonly file: {
    readonly path: string | null;
    readonly name: string;
    /** Where its file dialogs start. */
    readonly folder: string;
    readonly isDirty: boolean;
    /** `changed`: the file has changes that the text lacks. */
    readonly onDisk: 'same' | 'changed' | 'gone';
    readonly canUndo: boolean;
    readonly canRedo: boolean;
  };
  readonly sounds: SoundEntries;
  /** `current`: the text is what sounds. `behind`: it has edits or errors that are not heard. */
  readonly driver: 'killed' | 'current' | 'behind';
  /** As they are heard. */
  readonly levels: Levels | null;
  readonly transport: TransportState;
  /** `risk` says what cancelling it would cost. */
  readonly job: { readonly label: string; readonly share: number; readonly risk?: string } | null;
  readonly settings: Settings;
  readonly resources: Resources;
  readonly backups: readonly Backup[];
  /** Entries of the log up to this one may no longer hold. */
  readonly settledLogId: number;
}

/** The script that sounds. Windows resolve it themselves, with the same code as the mixer's. */
export interface LoadedScript {
  /** `null` where it is the document's text as of this message. */
  readonly text: string | null;
  /** `null` where they are the state's sounds as of this message. */
  readonly sounds: SoundEntries | null;
  readonly lines?: readonly LineRange[];
}

export interface LogEntry {
  readonly id: number;
  readonly timeMs: number;
  readonly level: 'info' | 'warning' | 'error';
  readonly text: string;
}

/** What the windows need of the engine's `PlayStatus`, which they may not import. */
export interface Meters {
  readonly seconds: number;
  readonly outputPeaks: readonly number[];
  readonly trackPeaks: readonly number[];
  readonly foldedPeaks: readonly number[];
  readonly isBinaural: boolean;
  /** The azimuth of each output. */
  readonly speakers: readonly number[];
  /** JSON makes `null` of silence. */
  readonly shortTermLufs: number | null;
  /** The least gain that the ceiling has applied since the last reading. */
  readonly limiterGain: number;
}
