import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ChangeSet } from '@codemirror/state';
import type { Result } from '../../ipc/contract.ts';
import { causeOf } from '../../system/errors.ts';
import { MISSING, stampOf } from '../../system/file-stamp.ts';
import { refuseToReplace } from '../../system/output-file.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import type { Hub } from '../hub.ts';
import type { Driver } from '../playing/driver.ts';
import type { SettingsStore } from '../settings/settings-store.ts';
import { type Backups, isFileNewer } from './backups.ts';
import { bringSounds, respellPaths } from './moving.ts';
import type { OpenDocument } from './open-document.ts';
import {
  digestOnDisk,
  EXAMPLES_FOLDER,
  emptyFileAt,
  readScriptFile,
  type ScriptFile,
  writeScriptFile,
} from './script-file.ts';
import type { ScriptText } from './waiting-sounds.ts';

/** Looking, unlike being told, works on network disks and across a save by rename. */
const LOOK_INTERVAL_MS = 200;
/** Stands for the version that a backup came from, where it does not say. */
const OLDER_VERSION = 'older';

export async function listExamples(): Promise<Result<'examples'>> {
  const names = (await readdir(EXAMPLES_FOLDER)).filter((name) => name.endsWith('.qrt'));
  return names.sort().map((name) => ({ name, path: join(EXAMPLES_FOLDER, name) }));
}

/** Keeps the open document and its file in step: New, Open, Save, recovery, and others' changes. */
export class Filing {
  private readonly queue = new SerialQueue();
  private lookTimer: NodeJS.Timeout | undefined;
  /** The file's stamp at the last look, and the last one that was acted on. */
  private stamps = { seen: '', handled: '' };

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
    private readonly driver: Driver,
    private readonly backups: Backups,
    private readonly settings: SettingsStore,
  ) {
    this.watch();
  }

  /** With no path, starts an empty script. */
  open(path?: string): Promise<void> {
    return this.queue.run(async () => {
      const file = path ? await readScriptFile(resolve(path)) : undefined;
      if (file) this.hub.log('info', `opened ${file.path}`);
      else this.hub.settleAll();
      await this.show(file);
      await this.clearWaitingSounds();
    });
  }

  /** Starts a script that has this text, and no file yet. */
  openUnsaved(text: string): Promise<void> {
    return this.queue.run(async () => {
      await this.show(undefined, () => this.document.editInto(text));
      await this.clearWaitingSounds();
    });
  }

  /** Opens the backup's script, with the backup's text as an edit that can be undone. */
  recover(id: string): Promise<void> {
    return this.queue.run(async () => {
      const { document } = this;
      const backup = await this.backups.read(id);
      const { path } = backup;
      const file = path ? await readScriptFile(path).catch(() => emptyFileAt(path)) : undefined;
      const isNewer = await isFileNewer(backup);
      await this.show(file, () => {
        document.editInto(backup.text);
        if (!isNewer || !document.hasEdits) return;
        document.base = backup.base ?? OLDER_VERSION;
        document.markOnDisk('changed');
      });
      if (!this.backups.hasFailed) await this.backups.discard(id);
      this.hub.log('info', `recovered the unsaved changes to ${document.name}`);
    });
  }

  discardBackup(id: string): Promise<void> {
    return this.queue.run(async () => {
      await this.backups.discard(id);
      await this.clearWaitingSounds();
    });
  }

  save(chosenPath?: string, overwrite = false): Promise<Result<'saveScript'>> {
    return this.queue.run(async () => {
      const { document } = this;
      const { waiting, paths } = this.driver.sounds;
      const previous = document.file;
      const path = chosenPath ? resolve(chosenPath) : document.writableFolder && previous?.path;
      if (!path) return 'needsPath';
      if (path === previous?.path && !overwrite) {
        // A file that has gone has not changed, since saving then loses nothing.
        if (((await digestOnDisk(path)) ?? document.base) !== document.base) return 'changedOnDisk';
      }
      // A script in a circle is among its own sounds, and must still be saved.
      if (path !== previous?.path) await refuseToReplace(path, paths);

      const folder = dirname(path);
      const copies = await bringSounds(document, waiting, folder);
      const text = ChangeSet.of(respellPaths(document, folder, copies), document.text.length).apply(
        document.text,
      );
      const file = await writeScriptFile(path, text.toString(), previous);
      document.editForGood(respellPaths(document, folder, copies));
      document.markSaved(file, text);
      this.driver.refresh();
      await this.backups.update();
      this.settings.addRecentFile(path);
      if (copies.size > 0) {
        // Until the mix is loaded again, it plays from the old files.
        await this.driver.followCopies();
        waiting.startAfresh();
        await this.clearWaitingSounds();
      }

      const hasOutgrown = previous && previous.encoding.name !== file.encoding.name;
      const remark = hasOutgrown ? ` as UTF-8, since ${previous.encoding.name} cannot hold it` : '';
      this.hub.log('info', `saved ${path}${remark}`);
      return 'saved';
    });
  }

  /** Settles a difference from the file on disk. Undo brings back what a reload replaces. */
  settle(keeps: 'mine' | 'theirs'): Promise<void> {
    return this.queue.run(async () => {
      const path = this.document.file?.path;
      if (path) await this.adopt(await readScriptFile(path), keeps);
    });
  }

  /** Unsaved work stays in its backup, and so do the sounds that it needs. */
  close(): Promise<void> {
    clearTimeout(this.lookTimer);
    this.lookTimer = undefined;
    return this.queue.run(async () => {
      await this.backups.update();
      if (this.backups.hasFailed) return;
      this.driver.sounds.waiting.startAfresh();
      await this.clearWaitingSounds([]);
    });
  }

  private async show(file?: ScriptFile, edit?: () => void): Promise<void> {
    await this.driver.loadAnother(() => {
      this.driver.sounds.waiting.startAfresh();
      this.document.replace(file);
      edit?.();
    });
    this.stamps = { seen: '', handled: '' };
    await this.backups.update();
    if (file) this.settings.addRecentFile(file.path);
  }

  private async adopt(file: ScriptFile, keeps: 'mine' | 'theirs'): Promise<void> {
    if (keeps === 'theirs') {
      this.document.editInto(file.text);
      this.hub.log('info', `reloaded ${file.path}, which changed on disk`);
    }
    this.document.rebase(file);
    await this.backups.update();
  }

  private watch(): void {
    this.lookTimer = setTimeout(async () => {
      await this.queue.run(() => this.look()).catch(this.hub.report);
      if (this.lookTimer) this.watch();
    }, LOOK_INTERVAL_MS).unref();
  }

  private async look(): Promise<void> {
    const { document, stamps } = this;
    const path = document.file?.path;
    if (!path || !this.lookTimer) return;
    const [before, stamp] = [stamps.seen, await stampOf(path)];
    stamps.seen = stamp;
    // A file that is still being written is left until it has settled.
    if (stamp !== before || stamp === stamps.handled) return;
    stamps.handled = stamp;
    if (stamp === MISSING) {
      document.markOnDisk('gone');
      return this.backups.update();
    }
    const file = await readScriptFile(path).catch((error) => {
      this.hub.log('warning', causeOf(error));
    });
    if (!file) return document.markOnDisk('changed');
    if (file.digest === document.base) document.markOnDisk('same');
    else if (!document.hasEdits) return this.adopt(file, 'theirs');
    else if (document.hasText(file.text)) document.rebase(file);
    else document.markOnDisk('changed');
    await this.backups.update();
  }

  private clearWaitingSounds(open: readonly OpenDocument[] = [this.document]): Promise<void> {
    return this.driver.sounds.waiting.clear(async (): Promise<ScriptText[]> => {
      const recent = this.hub.state.settings.recentFiles.map((path) =>
        readScriptFile(path).catch(() => []),
      );
      return [
        ...open.map(({ file, text }) => ({ path: file?.path ?? null, text: text.toString() })),
        ...(await this.backups.all()),
        ...(await Promise.all(recent)).flat(),
      ];
    });
  }
}
