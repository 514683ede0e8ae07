import type { AppEvent } from '../ipc/contract.ts';
import type { AppState, LogEntry } from '../ipc/state.ts';
import { sentence } from '../score/literals.ts';
import { causeOf, QrtError } from '../system/errors.ts';

const LOG_ENTRIES = 300;

/** The way out to the windows: events, the state they all show, and the information pane. */
export class Hub {
  readonly entries: LogEntry[] = [];
  private readonly listeners = new Set<(event: AppEvent) => void>();
  private readonly published: Partial<AppState> = { settledLogId: 0 };
  private entryCount = 0;

  /** Whole once each part of the workstation has published its share, as each does when made. */
  get state(): AppState {
    return this.published as AppState;
  }

  /** Gives the function that ends the subscription. */
  subscribe(listener: (event: AppEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: AppEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** Sends those parts that differ from what the windows have. */
  publish(parts: Partial<AppState>): void {
    const changed = Object.entries(parts).filter(
      ([key, value]) =>
        JSON.stringify(value) !== JSON.stringify(this.published[key as keyof AppState]),
    );
    if (changed.length === 0) return;
    const state = Object.fromEntries(changed);
    Object.assign(this.published, state);
    this.emit({ type: 'state', state });
  }

  log(level: LogEntry['level'], text: string): void {
    const entry = { id: ++this.entryCount, timeMs: Date.now(), level, text: sentence(text) };
    if (this.entries.push(entry) > LOG_ENTRIES) this.entries.shift();
    this.emit({ type: 'log', entry });
  }

  /** Call when what caused the warnings and errors so far may have gone. */
  settleFaults(): void {
    const lastFault = this.entries.findLast(({ level }) => level !== 'info')?.id ?? 0;
    this.publish({ settledLogId: Math.max(lastFault, this.state.settledLogId) });
  }

  /** Call when nothing said so far is about the open script. */
  settleAll(): void {
    this.publish({ settledLogId: this.entryCount });
  }

  /** Logs an error, and gives its message. */
  readonly report = (error: unknown): string => {
    if (typeof error !== 'string' && !(error instanceof QrtError)) console.error(error);
    const lines = causeOf(error).split('\n');
    const more = lines.length > 10 ? [`and ${lines.length - 10} more`] : [];
    const message = sentence([...lines.slice(0, 10), ...more].join('\n'));
    this.log('error', message);
    return message;
  };
}
