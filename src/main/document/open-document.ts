import { basename, dirname } from 'node:path';
import { ChangeSet, Text } from '@codemirror/state';
import type { DocumentText, Edit, Update } from '../../ipc/contract.ts';
import type { AppState } from '../../ipc/state.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { FollowedScript } from '../../score/followed-script.ts';
import type { Script } from '../../score/script.ts';
import { piecesFolder } from '../../system/user-folders.ts';
import type { Hub } from '../hub.ts';
import { normalizeLineEnds } from './line-ends.ts';
import type { ScriptFile } from './script-file.ts';
import { editsBetween } from './text-difference.ts';
import { UndoHistory } from './undo-history.ts';

/** Enough for a window to catch up after losing its connection. */
const RECENT_UPDATES = 1000;

const NEW_SCRIPT = 'layers=on\n';

const toText = (text: string): Text => Text.of(normalizeLineEnds(text).split('\n'));

/**
 * The script being edited. This copy is the authority: windows edit their own at once, and send
 * the changes here, where they are accepted only if made against the present version.
 */
export class OpenDocument {
  file: ScriptFile | undefined;
  /** The digest of the version of the file that the text comes from. */
  base: string | undefined;
  text = Text.empty;
  private onDisk: AppState['file']['onDisk'] = 'same';
  private savedText = Text.empty;
  /** Where dialogs start until the script has a folder of its own. */
  piecesFolder = piecesFolder();
  private version = 0;
  private history = new UndoHistory();
  private recent: Update[] = [];
  private readonly parsed = new FollowedScript();
  private readonly listeners: ((changes: ChangeSet) => void)[] = [];

  constructor(private readonly hub: Hub) {}

  get name(): string {
    return this.file ? basename(this.file.path) : 'Untitled';
  }

  /** Where relative paths start. */
  get folder(): string {
    return this.file ? dirname(this.file.path) : process.cwd();
  }

  /** The script's own folder, if things may be written beside it. */
  get writableFolder(): string | undefined {
    return this.file && !this.file.isBorrowed ? this.folder : undefined;
  }

  get hasEdits(): boolean {
    return !this.text.eq(this.savedText);
  }

  /** Whether closing it would lose anything. */
  get isDirty(): boolean {
    return this.hasEdits || this.onDisk === 'gone';
  }

  get script(): Script {
    return this.parsed.of(this.text);
  }

  get snapshot(): DocumentText {
    return { text: this.text.toString(), version: this.version };
  }

  get state(): AppState['file'] {
    const { name, isDirty, onDisk } = this;
    const folder = this.writableFolder ?? this.piecesFolder;
    const { canUndo, canRedo } = this.history;
    return { path: this.file?.path ?? null, name, folder, isDirty, onDisk, canUndo, canRedo };
  }

  onChange(listener: (changes: ChangeSet) => void): void {
    this.listeners.push(listener);
  }

  /** Starts afresh on a file, or on a new script. */
  replace(file?: ScriptFile): void {
    this.text = toText(file?.text ?? NEW_SCRIPT);
    this.version++;
    this.history = new UndoHistory();
    this.recent = [];
    this.hub.emit({ type: 'document', document: this.snapshot });
    this.markSaved(file, this.text);
  }

  markSaved(file: ScriptFile | undefined, text: Text): void {
    this.file = file;
    this.base = file?.digest;
    this.savedText = text;
    this.markOnDisk('same');
  }

  markOnDisk(onDisk: AppState['file']['onDisk']): void {
    this.onDisk = onDisk;
    this.hub.publish({ file: this.state });
  }

  /** From now on, `file` is what the text is compared with, and what saving may replace. */
  rebase(file: ScriptFile): void {
    this.markSaved(file, toText(file.text));
  }

  hasText(text: string): boolean {
    return this.text.eq(toText(text));
  }

  /** As one step of undo. */
  editInto(text: string): void {
    this.edit(editsBetween(this.text.toString(), normalizeLineEnds(text)));
  }

  updatesSince(version: number): Update[] | undefined {
    const missed = this.recent.filter((update) => update.version > version);
    return missed.length === this.version - version ? missed : undefined;
  }

  accept(clientId: string, version: number, edits: readonly Edit[]): boolean {
    if (version !== this.version) return false;
    for (const { changes, gesture } of edits) {
      this.record(ChangeSet.fromJSON(changes), gesture, clientId);
    }
    return true;
  }

  /** For edits that the main process makes itself. */
  edit(edits: readonly TextEdit[]): void {
    if (edits.length > 0) this.record(ChangeSet.of(edits, this.text.length));
  }

  /** An edit after which the earlier texts would be wrong, so that Undo stops here. */
  editForGood(edits: readonly TextEdit[]): void {
    if (edits.length === 0) return;
    const changes = ChangeSet.of(edits, this.text.length);
    this.history = new UndoHistory();
    this.apply(changes);
  }

  step(direction: 'undo' | 'redo'): void {
    const changes = this.history.step(direction, this.text);
    if (changes) this.apply(changes);
  }

  private record(changes: ChangeSet, gesture?: string, clientId?: string): void {
    if (changes.length !== this.text.length) throw new RangeError('the edit is for another text');
    this.history.record(changes, this.text, gesture);
    this.apply(changes, clientId);
  }

  private apply(changes: ChangeSet, clientId?: string): void {
    const before = this.text;
    this.text = changes.apply(before);
    this.parsed.follow(before, changes, this.text);
    const update = { version: ++this.version, changes: changes.toJSON(), clientId };
    if (this.recent.push(update) > RECENT_UPDATES) this.recent.shift();
    this.hub.emit({ type: 'update', update });
    this.hub.publish({ file: this.state });
    for (const listener of this.listeners) listener(changes);
  }
}
