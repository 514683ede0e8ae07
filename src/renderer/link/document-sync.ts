import { ChangeSet, Text } from '@codemirror/state';
import type { DocumentText, Params, Update } from '../../ipc/contract.ts';
import { FollowedScript } from '../../score/followed-script.ts';
import type { Script } from '../../score/script.ts';

export interface TextChange {
  /** Absent when another document has taken this one's place. */
  readonly changes?: ChangeSet;
  /** Whoever made the edit in this window, if they gave a name. */
  readonly source?: unknown;
  /** True for an undo or a redo. */
  readonly isHistory?: boolean;
}

/** Gives whether the edits were accepted, and rejects if they could not be delivered. */
type Send = (params: Params<'edit'>) => Promise<boolean>;

/**
 * This window's copy of the text. Its own edits show at once, and stay pending until the main
 * process echoes them; edits from elsewhere are slipped in underneath those.
 */
export class DocumentSync {
  /** With the pending edits. */
  text = Text.empty;
  /** As the main process had it at `version`. */
  confirmedText = Text.empty;
  version = -1;
  private pending: { changes: ChangeSet; gesture?: string }[] = [];
  private readonly parsed = new FollowedScript();
  private sending: Promise<void> | undefined;
  private readonly clientId = Math.random().toString(36).slice(2);
  private readonly listeners = new Set<(change: TextChange) => void>();

  constructor(private readonly send: Send) {}

  get script(): Script {
    return this.parsed.of(this.text);
  }

  get hasPendingEdits(): boolean {
    return this.pending.length > 0;
  }

  subscribe(listener: (change: TextChange) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  reset({ text, version }: DocumentText): void {
    this.text = Text.of(text.split('\n'));
    this.confirmedText = this.text;
    this.version = version;
    this.pending = [];
    this.notify({});
  }

  edit(changes: ChangeSet, gesture?: string, source?: unknown): void {
    if (changes.empty) return;
    this.change(changes, changes.apply(this.text));
    this.pending.push({ changes, gesture });
    void this.flush();
    this.notify({ changes, source });
  }

  receive(update: Update): void {
    if (update.version !== this.version + 1) return;
    let changes = ChangeSet.fromJSON(update.changes);
    this.version = update.version;
    if (update.clientId === this.clientId) {
      this.pending.shift();
      this.confirmedText = this.hasPendingEdits ? changes.apply(this.confirmedText) : this.text;
      return;
    }
    this.confirmedText = changes.apply(this.confirmedText);
    for (const edit of this.pending) {
      [edit.changes, changes] = [edit.changes.map(changes), changes.map(edit.changes, true)];
    }
    this.change(changes, this.hasPendingEdits ? changes.apply(this.text) : this.confirmedText);
    this.notify({ changes, isHistory: update.clientId === undefined });
  }

  /** Resolves when the main process has every edit, or cannot be reached. */
  flush(): Promise<void> {
    if (!this.hasPendingEdits) return Promise.resolve();
    this.sending ??= this.sendAll();
    return this.sending;
  }

  private async sendAll(): Promise<void> {
    try {
      // The parts of one edit go together, so that the mixer never has half of it.
      await Promise.resolve();
      while (this.hasPendingEdits) {
        const edits = this.pending.map(({ changes, gesture }) => ({
          changes: changes.toJSON(),
          gesture,
        }));
        await this.send({ clientId: this.clientId, version: this.version, edits });
      }
    } catch {
      // The edits stay pending, and go when the connection is back.
    } finally {
      this.sending = undefined;
    }
  }

  private change(changes: ChangeSet, text: Text): void {
    this.parsed.follow(this.text, changes, text);
    this.text = text;
  }

  private notify(change: TextChange): void {
    for (const listener of this.listeners) listener(change);
  }
}
