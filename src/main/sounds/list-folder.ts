import { mkdir, readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { FolderListing } from '../../ipc/contract.ts';
import { soundfilesBelow } from '../../ipc/dropped-folders.ts';
import { addon } from '../../system/addon.ts';
import { codeOf, fileError, QrtError } from '../../system/errors.ts';

/** No folder of Windows holds the drives, so the top of each offers the others, as `D:\`. */
function otherDrives(root: string): FolderListing['entries'] {
  if (process.platform !== 'win32') return [];
  return addon()
    .letteredDrives()
    .map(({ name }) => ({ name: name + sep, isFolder: true }))
    .filter(({ name }) => name !== root.toUpperCase());
}

/** For the file dialog that the page draws for itself. Folders come first. */
export async function listFolder(typed: string): Promise<FolderListing> {
  // To Windows, a bare `D:` is whichever folder of that drive was last used.
  const path = resolve(typed.replace(/^~(?=$|[\\/])/, homedir).replace(/^[a-z]:$/i, `$&${sep}`));
  const found = await readdir(path, { withFileTypes: true }).catch((error) => {
    throw fileError('read', path, error);
  });
  const entries = await Promise.all(
    found.map(async (entry) => {
      const target = entry.isSymbolicLink()
        ? await stat(join(path, entry.name)).catch(() => entry)
        : entry;
      return { name: entry.name, isFolder: target.isDirectory() };
    }),
  );
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compare(a.name, b.name));
  const parent = dirname(path) === path ? null : dirname(path);
  if (!parent) entries.unshift(...otherDrives(path));
  return { path, parent, home: homedir(), separator: sep, entries };
}

/** Gives its path. */
export async function newFolder(parent: string, name: string): Promise<string> {
  if (/[\\/]|^\.\.?$/.test(name)) throw new QrtError(`a folder cannot be named "${name}"`);
  const path = join(parent, name);
  await mkdir(path).catch((error) => {
    if (codeOf(error) === 'EEXIST') throw new QrtError(`there is already a "${name}" here`);
    throw fileError('make', path, error);
  });
  return path;
}

/** The path itself, unless it is a folder's. */
export async function soundfilesAt(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const top = { path, name: basename(path), isFolder: true };
  const found = await soundfilesBelow(top, (folder) =>
    listFolder(folder.path).then(({ entries }) =>
      entries.map((entry) => ({ ...entry, path: join(folder.path, entry.name) })),
    ),
  );
  return found.map((file) => file.path);
}
