/** What keeps each row of the table on its sound when a script is saved in another place. */
import { dirname, join, relative } from 'node:path';
import { filesNamedIn, identityOf } from '../../engine/load/files-behind.ts';
import { changeSound } from '../../score/edit/rows.ts';
import { type TextEdit, textEditsOf } from '../../score/edit/text-edit.ts';
import { LIMITS } from '../../score/limits.ts';
import { parseScript } from '../../score/script.ts';
import { readSetup } from '../../score/setup.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { keepContent, keepCopy } from '../../system/file-copies.ts';
import { MISSING, stampOf } from '../../system/file-stamp.ts';
import { findFile, isInside, portablePath } from '../../system/find-file.ts';
import { readTextFile } from '../../system/text-file.ts';
import { respelt } from '../../tools/respell.ts';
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
  /** `chain` has the scripts that lead to the file, so that a circle comes to an end. */
  const bring = async (file: string, chain: readonly string[]): Promise<void> => {
    if (copies.has(file) || (await stampOf(file)) === MISSING) return;
    const lender = lenders.find((folder) => isInside(folder, file) && !isInside(folder, newFolder));
    const name =
      waiting.nameOf(file) ?? (lender && relative(lender, file).replace(/^sounds[\\/]/, ''));
    const identity = await identityOf(file);
    if (!name || chain.includes(identity)) return;
    const wanted = join(newFolder, 'sounds', name);
    if (!namesScript(file)) return void copies.set(file, await keepCopy(file, wanted));

    const { text, encoding } = await readTextFile(file, LIMITS.scriptBytes);
    for (const inner of filesNamedIn(text, dirname(file))) await bring(inner, [...chain, identity]);
    const bytes = respelt(parseScript(text), encoding, (written) => {
      const old = findFile(written, dirname(file));
      return portablePath(copies.get(old) ?? old, dirname(wanted));
    });
    copies.set(file, await keepContent(bytes, wanted));
  };
  for (const { path } of readSetup(document.script).sounds.values()) {
    if (path) await bring(findFile(path, document.folder), []);
  }
  return copies;
}

export function respellPaths(
  document: OpenDocument,
  newFolder: string,
  copies: ReadonlyMap<string, string>,
): TextEdit[] {
  const { script } = document;
  const edits = [...readSetup(script).sounds.values()].flatMap(({ path, line }) => {
    if (!path) return [];
    const old = findFile(path, document.folder);
    const file = copies.get(old) ?? old;
    const staysValid = document.file && findFile(path, newFolder) === file;
    const spelling = portablePath(file, newFolder);
    return staysValid || spelling === path ? [] : changeSound(line, { path: spelling });
  });
  return textEditsOf(script, edits);
}
