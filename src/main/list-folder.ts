import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { FolderListing } from '../ipc/contract.ts';
import { fileError } from '../system/errors.ts';

/** For the file dialog that the page draws for itself. Folders come first. */
export async function listFolder(typed: string): Promise<FolderListing> {
  const path = resolve(typed.replace(/^~(?=$|[\\/])/, homedir));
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
  return { path, parent, home: homedir(), separator: sep, entries };
}
