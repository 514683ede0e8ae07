import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { ChangeSet } from '@codemirror/state';
import { z } from 'zod';
import type { Backup } from '../../ipc/state.ts';
import { causeOf, QrtError } from '../../system/errors.ts';
import { isAnotherRunning } from '../../system/leftovers.ts';
import { writeDurably } from '../../system/output-file.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import { decodeWithStrayBytes, encodeUtf8 } from '../../system/text-encoding.ts';
import { userFolder } from '../../system/user-folders.ts';
import type { Hub } from '../hub.ts';
import type { OpenDocument } from './open-document.ts';
import { digestOnDisk } from './script-file.ts';

const CHARACTERS_PER_BACKUP = 25;
const PAUSE_MS = 1000;

/** A backup is the script itself, under a first line that is this comment and a JSON label. */
const LABEL_PREFIX = '// QRt backup ';
const labelSchema = z.object({
  format: z.literal(1),
  path: z.string().nullable(),
  savedAtMs: z.number(),
  pid: z.int().positive(),
  /** The SHA-256 of the version of the file that was being edited. Not every backup has it. */
  base: z.string().optional(),
});
type Label = z.infer<typeof labelSchema>;

/** Whether the file has changes that the backup lacks. Without a `base`, only time can tell. */
export async function isFileNewer({ path, base, savedAtMs }: Label): Promise<boolean> {
  if (!path) return false;
  if (base !== undefined) return ((await digestOnDisk(path)) ?? base) !== base;
  const stats = await stat(path).catch(() => undefined);
  return stats !== undefined && Math.floor(stats.mtimeMs) > savedAtMs;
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
    const { isDirty, name, file, base, text } = this.document;
    const path = isDirty ? join(this.folder, `${name.slice(0, 50)}.${this.suffix}`) : undefined;
    if (path) {
      const label: Label = {
        format: 1,
        path: file?.path ?? null,
        savedAtMs: Date.now(),
        pid: process.pid,
        base,
      };
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeDurably(path, encodeUtf8(`${LABEL_PREFIX}${JSON.stringify(label)}\n${text}`), {
        isExpendable: true,
      });
    }
    if (this.writtenPath && this.writtenPath !== path) await rm(this.writtenPath, { force: true });
    this.writtenPath = path;
    this.hasFailed = false;
  }

  /** Offers the windows the backups of instances that are no longer running. */
  async findOrphans(): Promise<void> {
    const backups: Backup[] = [];
    for (const { id, ...label } of await this.all()) {
      const { path, savedAtMs, pid } = label;
      if (id.endsWith(this.suffix) || isAnotherRunning(pid, savedAtMs)) continue;
      const name = path ? basename(path) : 'Untitled';
      backups.push({ id, name, path, savedAtMs, isFileNewer: await isFileNewer(label) });
    }
    this.hub.publish({ backups: backups.sort((a, b) => b.savedAtMs - a.savedAtMs) });
  }

  /** Those of every instance, running or not. */
  async all(): Promise<(Label & { id: string; text: string })[]> {
    const ids = (await readdir(this.folder).catch(() => [])).filter((id) => id.endsWith('.bk'));
    const read = ids.map((id) =>
      this.readFile(id).then(
        (backup) => [{ ...backup, id }],
        () => [],
      ),
    );
    return (await Promise.all(read)).flat();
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
    const content = decodeWithStrayBytes(await readFile(join(this.folder, id)));
    const end = content.indexOf('\n');
    const label = labelSchema.parse(JSON.parse(content.slice(LABEL_PREFIX.length, end)));
    return { ...label, text: content.slice(end + 1) };
  }
}
