/** Finds the soundfiles that a project names, on whatever system it was made. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { keepsDelay } from '../soundfile/formats/mpeg/read-mpeg.ts';
import { openSoundfile } from '../soundfile/open-soundfile.ts';
import { QrtError } from '../system/errors.ts';
import { findFile } from '../system/find-file.ts';
import type { Media, ProjectSource } from './timeline.ts';

const MOST_FOLDERS_TRIED = 4;

/** `spell` gives the script's word for a file. */
export function mediaFinder(
  projectFolder: string,
  spell: (path: string) => string,
): ProjectSource['find'] {
  const known = new Map<string, Promise<Media>>();
  const look = async (written: string, folders: readonly string[]): Promise<Media> => {
    const parts = written.replaceAll('\0', '').split(/[\\/]+/);
    const isAbsolute = /^([a-z]:)?[\\/]/i.test(written);
    const tails = parts
      .map((_, index) => parts.slice(index).join('/'))
      .slice(1)
      .slice(-MOST_FOLDERS_TRIED);
    const inFolders = folders.map((folder) => `${folder}/${parts.at(-1)}`);
    // Another machine's share is not asked for: on Windows, that alone would log in to it.
    const own = /^[\\/]{2}/.test(written) ? [] : [parts.join('/')];
    const tried = [...(parts.length === 1 ? inFolders : []), ...own, ...tails, ...inFolders];
    const found = tried
      .map((each) => findFile(each, projectFolder))
      .find((path) => existsSync(path));
    if (!found)
      return { path: spell(resolve(projectFolder, (isAbsolute ? parts.at(-1) : tried[0]) ?? '')) };
    try {
      const { rate, frameCount, channelCount, container } = await openSoundfile(found);
      const keepsMp3Delay = container === 'MPEG' && keepsDelay(found);
      return { path: spell(found), facts: { rate, frameCount, channelCount, keepsMp3Delay } };
    } catch (error) {
      if (error instanceof QrtError) return { path: spell(found) };
      throw error;
    }
  };
  return (written, folders = []) => {
    const media = known.get(written) ?? look(written, folders);
    known.set(written, media);
    return media;
  };
}
