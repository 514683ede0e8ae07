import { copyFile, readdir } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { ChangeSet } from '@codemirror/state';
import type { Result } from '../../ipc/contract.ts';
import { changeSound } from '../../score/edit/setup.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { readSetup } from '../../score/setup.ts';
import { findFile, portablePath } from '../../system/find-file.ts';
import { refuseToReplace, writeNewFile } from '../../system/output-file.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import { PLAIN_UTF_8 } from '../../system/text-encoding.ts';
import type { Driver } from '../driver.ts';
import type { Hub } from '../hub.ts';
import type { SettingsStore } from '../settings-store.ts';
import type { Backups } from './backups.ts';
import type { OpenDocument } from './open-document.ts';
import {
  hasChangedOnDisk,
  readScriptFile,
  type ScriptFile,
  writeScriptFile,
} from './script-file.ts';

export async function listExamples(): Promise<Result<'examples'>> {
  const folder = outsideArchive(join(PACKAGE_ROOT, 'examples'));
  const names = (await readdir(folder)).filter((name) => name.endsWith('.qrt'));
  return names.sort().map((name) => ({ name, path: join(folder, name) }));
}

/** New, Open, Save and recovery. */
export class Filing {
  private readonly queue = new SerialQueue();

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
    private readonly driver: Driver,
    private readonly backups: Backups,
    private readonly settings: SettingsStore,
  ) {}

  /** With no path, starts an empty script. */
  open(path?: string): Promise<void> {
    return this.queue.run(async () => {
      const file = path ? await readScriptFile(resolve(path)) : undefined;
      await this.show(file);
      if (file) this.hub.log('info', `opened ${file.path}`);
    });
  }

  /** Opens the backup's script, with the backup's text as an edit that can be undone. */
  recover(id: string): Promise<void> {
    return this.queue.run(async () => {
      const { path, text } = await this.backups.read(id);
      const file = path ? await readScriptFile(path).catch(() => emptyFileAt(path)) : undefined;
      await this.show(file, text);
      if (!this.backups.hasFailed) await this.backups.discard(id);
      this.hub.log('info', `recovered the unsaved changes to ${this.document.name}`);
    });
  }

  private async show(file?: ScriptFile, unsavedText?: string): Promise<void> {
    const { document } = this;
    await this.driver.loadAnother(() => {
      document.replace(file);
      if (unsavedText === undefined) return;
      document.edit([{ from: 0, to: document.text.length, insert: unsavedText }]);
    });
    await this.backups.update();
    if (file) this.settings.addRecentFile(file.path);
  }

  save(chosenPath?: string, overwrite = false): Promise<Result<'saveScript'>> {
    return this.queue.run(async () => {
      const { document } = this;
      const previous = document.file;
      const path = chosenPath ? resolve(chosenPath) : previous?.path;
      if (!path) return 'needsPath';
      if (path === previous?.path && !overwrite && (await hasChangedOnDisk(previous))) {
        return 'changedOnDisk';
      }
      await refuseToReplace(path, this.driver.sounds.paths);

      const { folder } = document;
      const isMoving = dirname(path) !== folder || !previous;
      const copies = previous ? new Map() : await this.bringSoundsTo(dirname(path));
      const respell = (): TextEdit[] =>
        isMoving ? this.respellPaths(folder, dirname(path), copies) : [];
      const text = ChangeSet.of(respell(), document.text.length).apply(document.text);
      const file = await writeScriptFile(path, text.toString(), previous);
      document.editForGood(respell());
      document.markSaved(file, text);
      await this.backups.update();
      this.settings.addRecentFile(path);

      const hasOutgrown = previous && previous.encoding.name !== file.encoding.name;
      const remark = hasOutgrown ? ` as UTF-8, since ${previous.encoding.name} cannot hold it` : '';
      this.hub.log('info', `saved ${path}${remark}`);
      return 'saved';
    });
  }

  /** An untitled script's dropped and imported sounds wait in QRt's own folder. */
  private async bringSoundsTo(folder: string): Promise<Map<string, string>> {
    const { ownFolder, lookup } = this.driver.sounds;
    const copies = new Map<string, string>();
    for (const sound of lookup.values()) {
      if ('error' in sound || copies.has(sound.path) || !sound.path.startsWith(ownFolder + sep))
        continue;
      const wanted = join(folder, 'sounds', relative(ownFolder, sound.path));
      if (wanted === sound.path) continue;
      copies.set(sound.path, await writeNewFile(wanted, (path) => copyFile(sound.path, path)));
    }
    return copies;
  }

  /** Keeps each row on the same file when the script moves to another folder. */
  private respellPaths(
    oldFolder: string,
    newFolder: string,
    copies: ReadonlyMap<string, string>,
  ): TextEdit[] {
    return [...readSetup(this.document.script).sounds.values()].flatMap(({ path, line }) => {
      if (!path) return [];
      const file = findFile(path, oldFolder);
      const staysValid = this.document.file && findFile(path, newFolder) === file;
      const respelt = portablePath(copies.get(file) ?? file, newFolder);
      return staysValid || respelt === path ? [] : changeSound(line, { path: respelt });
    });
  }
}

function emptyFileAt(path: string): ScriptFile {
  return { path, bytes: Buffer.alloc(0), text: '', encoding: PLAIN_UTF_8 };
}
