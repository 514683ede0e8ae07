/**
 * Sounds that are dropped or imported into a script with no folder of its own wait in QRt's, in a
 * folder for each document, until the script is saved.
 */
import { randomBytes } from 'node:crypto';
import { readdir, rm, stat } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { parseScript } from '../../score/script.ts';
import { readSetup, soundFilesOf } from '../../score/setup.ts';
import { partsOfKey } from '../../score/sound-key.ts';
import { findFile, isInside } from '../../system/find-file.ts';
import { isAnotherRunning } from '../../system/leftovers.ts';
import { userFolder } from '../../system/user-folders.ts';

const DOCUMENT_FOLDER = /^script-(\d+)-[0-9a-f]{8}$/;

export interface ScriptText {
  readonly path: string | null;
  readonly text: string;
}

export class WaitingSounds {
  private readonly top = join(userFolder('state'), 'sounds');
  /** That of the open document. It is made when first needed. */
  folder = this.newFolder();

  /** Call when the open document no longer needs its folder. */
  startAfresh(): void {
    this.folder = this.newFolder();
  }

  /** What a waiting sound would be called in a script's own `sounds`. */
  nameOf(path: string): string | undefined {
    if (!isInside(this.top, path)) return undefined;
    const parts = relative(this.top, path).split(sep);
    return join(...parts.slice(DOCUMENT_FOLDER.test(parts[0] ?? '') ? 1 : 0));
  }

  /** Removes what no script of `readScripts` names, and no running instance may still want. */
  async clear(readScripts: () => Promise<readonly ScriptText[]>): Promise<void> {
    const idle: string[] = [];
    for (const name of await readdir(this.top).catch(() => [])) {
      const path = join(this.top, name);
      const owner = Number(DOCUMENT_FOLDER.exec(name)?.[1]);
      const seenAtMs = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
      if (path !== this.folder && !(owner && isAnotherRunning(owner, seenAtMs))) idle.push(path);
    }
    if (idle.length === 0) return;
    const needed = (await readScripts()).flatMap(({ path, text }) => [
      ...(path ? [path] : []),
      ...[...soundFilesOf(readSetup(parseScript(text))).keys()]
        .map((key) => partsOfKey(key).path)
        .map((written) => findFile(written, path ? dirname(path) : '.')),
    ]);
    for (const path of idle) {
      if (needed.some((file) => isInside(path, file))) continue;
      await rm(path, { recursive: true, force: true }).catch(() => undefined);
    }
  }

  private newFolder(): string {
    return join(this.top, `script-${process.pid}-${randomBytes(4).toString('hex')}`);
  }
}
