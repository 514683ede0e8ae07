/** Which files a dropped folder gives. Electron reads it by its path, and a browser by its entry. */
import { SOUND_EXTENSIONS } from '../score/sound-extensions.ts';

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
}

/** These stop a whole disk that is dropped by mistake, and a link that leads back on itself. */
const MOST = { files: 1000, folders: 2000 };

/** The soundfiles in and below a folder, in order of name, and without hidden ones. */
export async function soundfilesBelow<Entry extends FolderEntry>(
  top: Entry,
  list: (folder: Entry) => Promise<readonly Entry[]>,
): Promise<Entry[]> {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const files: Entry[] = [];
  let folderCount = 0;
  const visit = async (folder: Entry): Promise<void> => {
    folderCount++;
    for (const entry of (await list(folder)).toSorted((a, b) => compare(a.name, b.name))) {
      const extension = /\.([^.]+)$/.exec(entry.name.toLowerCase())?.[1] ?? '';
      if (entry.name.startsWith('.')) continue;
      if (!entry.isFolder && SOUND_EXTENSIONS.includes(extension)) files.push(entry);
      if (files.length > MOST.files || folderCount > MOST.folders) {
        const limit = `${MOST.files} soundfiles or ${MOST.folders} folders`;
        throw new RangeError(`${top.name} holds over ${limit}; drop a part of it`);
      }
      if (entry.isFolder) await visit(entry);
    }
  };
  await visit(top);
  if (files.length === 0) throw new RangeError(`${top.name} holds no soundfiles`);
  return files;
}
