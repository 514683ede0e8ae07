import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { FolderListing } from '../ipc/contract.ts';
import { addon } from '../system/addon.ts';
import { fileError } from '../system/errors.ts';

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
