import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { uptime } from 'node:os';
import { basename, join } from 'node:path';
import type { ChangeSet } from '@codemirror/state';
import { z } from 'zod';
import type { Backup } from '../../ipc/state.ts';
import { causeOf, QrtError } from '../../system/errors.ts';
import { isRunning } from '../../system/leftovers.ts';
import { writeDurably } from '../../system/output-file.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import { userFolder } from '../../system/user-folders.ts';
import type { Hub } from '../hub.ts';
import type { OpenDocument } from './open-document.ts';

const CHARACTERS_PER_BACKUP = 25;
const PAUSE_MS = 1000;

/** A backup is the script itself, under a first line that is this comment and a JSON label. */
const LABEL_PREFIX = '// QRt backup ';
const labelSchema = z.object({
  format: z.literal(1),
  path: z.string().nullable(),
  savedAtMs: z.number(),
  pid: z.int().positive(),
});
type Label = z.infer<typeof labelSchema>;

/** After a restart, the same number may belong to any process. */
function isOwnerRunning({ pid, savedAtMs }: Label): boolean {
  return pid !== process.pid && savedAtMs >= Date.now() - uptime() * 1000 && isRunning(pid);
}

/** Keeps a copy of unsaved work, and finds the copies that a crash has left behind. */
export class Backups {
  private readonly folder = join(userFolder('state'), 'backups');
  private readonly suffix = `${randomBytes(4).toString('hex')}.bk`;
  private readonly writes = new SerialQueue();
  private writtenPath: string | undefined;
  private charactersChanged = 0;
  private pauseTimer: NodeJS.Timeout | undefined;
  private isWriteWaiting = false;
  /** Whether the last try to write one failed. */
  hasFailed = false;

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
  ) {
    hub.publish({ backups: [] });
    document.onChange((changes) => this.count(changes));
  }

  private count(changes: ChangeSet): void {
    changes.iterChangedRanges((oldFrom, oldTo, newFrom, newTo) => {
      this.charactersChanged += Math.max(oldTo - oldFrom, newTo - newFrom);
    });
    clearTimeout(this.pauseTimer);
    if (this.charactersChanged >= CHARACTERS_PER_BACKUP) void this.update();
    else this.pauseTimer = setTimeout(() => this.update(), PAUSE_MS);
  }

  /** Brings the backup up to date: there is one exactly when there is unsaved work. */
  update(): Promise<void> {
    clearTimeout(this.pauseTimer);
    this.charactersChanged = 0;
    if (this.isWriteWaiting) return this.writes.idle();
    this.isWriteWaiting = true;
    return this.writes
      .run(() => this.write())
      .catch((error) => {
        if (!this.hasFailed) this.hub.log('warning', `there is no backup: ${causeOf(error)}`);
        this.hasFailed = true;
      });
  }

  private async write(): Promise<void> {
    this.isWriteWaiting = false;
    const { isDirty, name, file, text } = this.document;
    const path = isDirty ? join(this.folder, `${name.slice(0, 50)}.${this.suffix}`) : undefined;
    if (path) {
      const label: Label = {
        format: 1,
        path: file?.path ?? null,
        savedAtMs: Date.now(),
        pid: process.pid,
      };
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeDurably(path, `${LABEL_PREFIX}${JSON.stringify(label)}\n${text}`);
    }
    if (this.writtenPath && this.writtenPath !== path) await rm(this.writtenPath, { force: true });
    this.writtenPath = path;
    this.hasFailed = false;
  }

  /** Offers the windows the backups of instances that are no longer running. */
  async findOrphans(): Promise<void> {
    const backups: Backup[] = [];
    for (const id of await readdir(this.folder).catch(() => [])) {
      if (!id.endsWith('.bk') || id.endsWith(this.suffix)) continue;
      const label = await this.readFile(id).catch(() => undefined);
      if (!label || isOwnerRunning(label)) continue;
      const { path, savedAtMs } = label;
      backups.push({ id, name: path ? basename(path) : 'Untitled', path, savedAtMs });
    }
    this.hub.publish({ backups: backups.sort((a, b) => b.savedAtMs - a.savedAtMs) });
  }

  async read(id: string): Promise<Label & { text: string }> {
    return this.readFile(this.offered(id));
  }

  async discard(id: string): Promise<void> {
    await rm(join(this.folder, this.offered(id)), { force: true });
    this.hub.publish({ backups: this.hub.state.backups.filter((backup) => backup.id !== id) });
  }

  private offered(id: string): string {
    if (this.hub.state.backups.some((backup) => backup.id === id)) return id;
    throw new QrtError('that backup has already been recovered or discarded');
  }

  private async readFile(id: string): Promise<Label & { text: string }> {
    const content = await readFile(join(this.folder, id), 'utf8');
    const end = content.indexOf('\n');
    const label = labelSchema.parse(JSON.parse(content.slice(LABEL_PREFIX.length, end)));
    return { ...label, text: content.slice(end + 1) };
  }
}
