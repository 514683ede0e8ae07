/** What keeps each row of the table on its sound when a script is saved in another place. */
import { join, relative } from 'node:path';
import { changeSound } from '../../score/edit/setup.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { readSetup } from '../../score/setup.ts';
import { keepCopy } from '../../system/file-copies.ts';
import { MISSING, stampOf } from '../../system/file-stamp.ts';
import { findFile, isInside, portablePath } from '../../system/find-file.ts';
import type { OpenDocument } from './open-document.ts';
import { EXAMPLES_FOLDER } from './script-file.ts';
import type { WaitingSounds } from './waiting-sounds.ts';

/** Copies the sounds that lie in QRt's own folders or beside a borrowed script. Gives where to. */
export async function bringSounds(
  document: OpenDocument,
  waiting: WaitingSounds,
  newFolder: string,
): Promise<Map<string, string>> {
  const lenders = [EXAMPLES_FOLDER, ...(document.file?.isBorrowed ? [document.folder] : [])];
  const copies = new Map<string, string>();
  for (const { path } of readSetup(document.script).sounds.values()) {
    const file = path && findFile(path, document.folder);
    if (!file || copies.has(file) || (await stampOf(file)) === MISSING) continue;
    const lender = lenders.find((folder) => isInside(folder, file) && !isInside(folder, newFolder));
    const name =
      waiting.nameOf(file) ?? (lender && relative(lender, file).replace(/^sounds[\\/]/, ''));
    if (name) copies.set(file, await keepCopy(file, join(newFolder, 'sounds', name)));
  }
  return copies;
}

export function respellPaths(
  document: OpenDocument,
  newFolder: string,
  copies: ReadonlyMap<string, string>,
): TextEdit[] {
  return [...readSetup(document.script).sounds.values()].flatMap(({ path, line }) => {
    if (!path) return [];
    const old = findFile(path, document.folder);
    const file = copies.get(old) ?? old;
    const staysValid = document.file && findFile(path, newFolder) === file;
    const respelt = portablePath(file, newFolder);
    return staysValid || respelt === path ? [] : changeSound(line, { path: respelt });
  });
}
