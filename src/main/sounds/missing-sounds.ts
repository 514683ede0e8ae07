/** The search for soundfiles that have moved. */
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import { parseScript } from '../../score/script.ts';
import { fileError } from '../../system/errors.ts';
import { fileNameOf, findFile, foldName, portablePath } from '../../system/find-file.ts';
import { writeDurably } from '../../system/output-file.ts';
import { readTextFile } from '../../system/text-file.ts';
import { respelt } from '../../tools/respell.ts';

/** Bounds the search, should the user point it at a whole disk. */
const MAX_FOLDERS_SEARCHED = 5000;

type Finder = (written: string) => string | undefined;

/** How many of their last parts two paths share, which tells `a/take.wav` from `b/take.wav`. */
function sharedTail(first: string, second: string): number {
  const [a = [], b = []] = [first, second].map((path) => foldName(path).split(/[\\/]/).reverse());
  const differing = a.findIndex((part, index) => part !== b[index]);
  return differing < 0 ? a.length : differing;
}

/** Finds files in `top` and below by their names; the shallowest wins. */
export async function finderBelow(top: string): Promise<Finder> {
  const byName = new Map<string, string[]>();
  const folders = [top];
  for (const [index, folder] of folders.entries()) {
    if (index === MAX_FOLDERS_SEARCHED) break;
    const entries = await readdir(folder, { withFileTypes: true }).catch((error) => {
      if (index === 0) throw fileError('read', folder, error);
      return [];
    });
    for (const entry of entries) {
      const [key, path] = [foldName(entry.name), join(folder, entry.name)];
      if (!entry.isDirectory()) byName.set(key, [...(byName.get(key) ?? []), path]);
      else if (!entry.name.startsWith('.')) folders.push(path);
    }
  }
  return (written) =>
    byName
      .get(foldName(fileNameOf(written)))
      ?.toSorted((a, b) => sharedTail(b, written) - sharedTail(a, written))[0];
}

/** Points a script on disk at those of its missing sounds that are found. False if none is. */
export async function mendScript(path: string, find: Finder): Promise<boolean> {
  const file = await readTextFile(path, LIMITS.scriptBytes).catch(() => undefined);
  if (!file) return false;
  const folder = dirname(path);
  let isMended = false;
  const bytes = respelt(parseScript(file.text), file.encoding, (written) => {
    const found = existsSync(findFile(written, folder)) ? undefined : find(written);
    isMended ||= found !== undefined;
    return found && portablePath(found, folder);
  });
  if (isMended) await writeDurably(path, bytes);
  return isMended;
}
