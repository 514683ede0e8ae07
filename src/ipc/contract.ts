/** The one contract between the windows and the main process, in both shells. */
import { z } from 'zod';
import type { Attack } from '../score/slices.ts';
import type { CommandId } from './commands.ts';
import type { PeakTile } from './peaks.ts';
import { settingsSchema } from './settings.ts';
import type { AppState, LoadedScript, LogEntry, Meters } from './state.ts';
import { TOOL_REQUESTS, type ToolResults } from './tools.ts';

const nothing = z.object({});
const path = z.string().min(1);
const ordinal = z.int().min(1);
const seconds = z.number().min(0).max(1e6);

/** A CodeMirror change set as JSON. */
const changes = z.array(z.union([z.int().min(0), z.tuple([z.int().min(0)]).rest(z.string())]));

/** Edits in a row that have the same `gesture` are undone together. */
const edit = z.object({ changes, gesture: z.string().optional() });

const fileDialog = z.object({
  purpose: z.enum(['open', 'openMany', 'save', 'folder']),
  title: z.string(),
  folder: z.string(),
  name: z.string().optional(),
  /** Without dots. The first is added to a saved name that has none of them. */
  extensions: z.array(z.string()),
});

/** The selection is a range of offsets in the text. */
const loading = z.object({ selection: z.object({ from: z.int(), to: z.int() }).optional() });

const subject = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('mix') }),
  z.object({ kind: z.literal('sound'), number: ordinal }),
  z.object({ kind: z.literal('note'), line: ordinal }),
]);

export const REQUESTS = {
  /** A window that has lost its connection gives the last version it saw. */
  hello: z.object({ version: z.int().optional() }),
  edit: z.object({ clientId: z.string(), version: z.int(), edits: z.array(edit) }),
  undo: nothing,
  redo: nothing,

  /** These four drop unsaved changes, so the window asks first. */
  newScript: nothing,
  openScript: z.object({ path }),
  importScript: z.object({ path, sounds: z.array(path) }),
  quit: nothing,
  saveScript: z.object({ path: path.optional(), overwrite: z.boolean().optional() }),
  recoverBackup: z.object({ id: z.string() }),
  discardBackup: z.object({ id: z.string() }),
  /** Reload or Keep Mine, where another program has changed the script's file. */
  settleDiskChange: z.object({ keeps: z.enum(['mine', 'theirs']) }),
  examples: nothing,

  loadEverything: loading,
  killEverything: nothing,
  reloadPlaynotes: loading,

  /** `part` is for an audition; the mix has its own range. */
  play: z.object({
    subject,
    startAt: seconds.optional(),
    part: z.object({ from: seconds, to: seconds, loop: z.boolean() }).optional(),
  }),
  togglePause: nothing,
  stop: nothing,
  setRange: z.object({
    from: seconds.optional(),
    to: seconds.nullable().optional(),
    loop: z.boolean().optional(),
  }),
  listDevices: nothing,

  cancelJob: nothing,
  ...TOOL_REQUESTS,

  /** Checks that files are soundfiles, and spells their paths. A folder gives those it holds. */
  admitSounds: z.object({ paths: z.array(path) }),
  findMissingSounds: z.object({ folder: path }),
  peaks: z.object({
    sound: path,
    framesPerBin: ordinal.max(2 ** 26),
    tile: z.int().min(0),
    hurries: z.boolean().optional(),
  }),
  samples: z.object({ sound: path, tile: z.int().min(0) }),
  spectrogram: z.object({
    sound: path,
    framesPerColumn: ordinal.max(2 ** 26),
    tile: z.int().min(0),
  }),
  findAttacks: z.object({ sound: path, start: seconds, end: seconds }),
  editSound: z.object({ number: ordinal }),
  editNote: z.object({ line: ordinal }),
  /** Moves the file that `editNote` made to `path`, or deletes it. */
  settleEditedNote: z.object({ id: z.string(), path: path.optional() }),

  /** Audacity's label files. */
  readMarks: z.object({ path }),
  writeMarks: z.object({ path, marks: z.array(z.object({ name: z.string(), seconds })) }),

  changeSettings: settingsSchema.partial(),
  listFolder: z.object({ path }),
  newFolder: z.object({ parent: path, name: path }),
  /** Only Electron has these two; the page does the same for itself in a browser. */
  chooseFiles: fileDialog,
  detach: z.object({ view: z.enum(['main', 'tracks', 'editor', 'map']) }),
};

export type RequestName = keyof typeof REQUESTS;
export type Params<Name extends RequestName> = z.infer<(typeof REQUESTS)[Name]>;
export type Edit = z.infer<typeof edit>;
export type FileDialog = z.infer<typeof fileDialog>;

/** An accepted edit, which made `version`. Undo and redo have no client. */
export interface Update {
  readonly version: number;
  readonly changes: Edit['changes'];
  readonly clientId?: string;
}

export interface DocumentText {
  readonly text: string;
  readonly version: number;
}

export interface Snapshot {
  readonly document: DocumentText;
  /** The updates since the version that the window gave, if they are all still known. */
  readonly missed?: readonly Update[];
  readonly state: AppState;
  readonly loaded: LoadedScript | null;
  readonly log: readonly LogEntry[];
}

export interface FolderListing {
  readonly path: string;
  readonly parent: string | null;
  readonly home: string;
  readonly separator: string;
  readonly entries: readonly { readonly name: string; readonly isFolder: boolean }[];
}

/** Requests that are not listed give nothing. */
interface Results extends ToolResults {
  hello: Snapshot;
  /** False if the document has moved on; the window rebases its edits and sends them again. */
  edit: boolean;
  saveScript: 'saved' | 'needsPath' | 'changedOnDisk';
  /** Sentences that name what was left out. */
  importScript: readonly string[];
  examples: { name: string; path: string }[];
  /** Those of the chosen host API, and all the host APIs. */
  listDevices: { names: string[]; hostApis: string[] };
  admitSounds: { paths: string[]; errors: string[] };
  /** Old and new spellings. */
  findMissingSounds: [string, string][];
  peaks: PeakTile;
  samples: string;
  spectrogram: string;
  /** `undefined` if the search is cancelled. */
  findAttacks: Attack[] | undefined;
  /** Resolves when the editor has closed. */
  editNote: { id: string };
  readMarks: { name: string; seconds: number }[];
  listFolder: FolderListing;
  newFolder: string;
  chooseFiles: string[];
}

// biome-ignore lint/suspicious/noConfusingVoidType: handlers that give nothing return void
export type Result<Name extends RequestName> = Name extends keyof Results ? Results[Name] : void;

export type Handlers = {
  readonly [Name in RequestName]: (params: Params<Name>) => Result<Name> | Promise<Result<Name>>;
};

export type Reply = { readonly result: unknown } | { readonly error: string };

export type AppEvent =
  | { readonly type: 'document'; readonly document: DocumentText }
  | { readonly type: 'update'; readonly update: Update }
  | { readonly type: 'state'; readonly state: Partial<AppState> }
  | { readonly type: 'loaded'; readonly loaded: LoadedScript | null }
  | { readonly type: 'meters'; readonly meters: Meters }
  | { readonly type: 'log'; readonly entry: LogEntry }
  /** From the native menu or the system, for one window. */
  | { readonly type: 'command'; readonly command: CommandId; readonly argument?: string };
