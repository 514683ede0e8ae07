import { type FolderEntry, soundfilesBelow } from '../../../ipc/dropped-folders.ts';
import { isElectron } from '../../link/connection.ts';

type Found = FolderEntry & { readonly entry: FileSystemEntry };

const found = (entry: FileSystemEntry): Found => ({
  entry,
  name: entry.name,
  isFolder: entry.isDirectory,
});

/** A reader gives a folder's entries a batch at a time. */
async function list({ entry }: Found): Promise<Found[]> {
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return entries.map(found);
    entries.push(...batch);
  }
}

const fileOf = ({ entry }: Found): Promise<File> =>
  new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends));

/**
 * The files of a drop, with a folder's soundfiles in its place; under Electron that is left to the
 * main process. Call it during the event, after which the browser empties `transfer`.
 */
export async function droppedFiles(
  transfer: DataTransfer,
): Promise<{ files: File[]; errors: string[] }> {
  const errors: string[] = [];
  const lists = [...transfer.items].map(async (item) => {
    const [file, entry] = [item.getAsFile(), item.webkitGetAsEntry()];
    if (isElectron || !entry?.isDirectory) return file ? [file] : [];
    try {
      return await Promise.all((await soundfilesBelow(found(entry), list)).map(fileOf));
    } catch (error) {
      const { message } = error as Error;
      errors.push(error instanceof RangeError ? message : `Cannot read ${entry.name}: ${message}`);
      return [];
    }
  });
  return { files: (await Promise.all(lists)).flat(), errors };
}
