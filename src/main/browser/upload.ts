import { createWriteStream } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { codeOf, fileError } from '../../system/errors.ts';
import { fileNameOf, safeFileName } from '../../system/find-file.ts';
import { writeOutputFile } from '../../system/output-file.ts';
import type { Workstation } from '../workstation.ts';

/** Makes an empty file under the name, or under "name 2" and so on if that is taken. */
async function claimName(folder: string, fileName: string): Promise<string> {
  const { name, ext } = parse(fileName);
  for (let count = 1; ; count++) {
    const path = join(folder, count === 1 ? fileName : `${name} ${count}${ext}`);
    try {
      await writeFile(path, '', { flag: 'wx' });
      return path;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

/**
 * A browser gives a dropped file's content but not its path, so a sound is copied beside the
 * script. The files of a disc image, which share a `batch`, are kept only until QRt quits.
 */
export async function receiveFile(
  content: Readable,
  query: URLSearchParams,
  { sounds, scratch }: Workstation,
): Promise<string> {
  const name = safeFileName(fileNameOf(query.get('name') ?? '')) || 'sound';
  const batch = query.get('batch');
  const folder = batch ? await scratch.subfolder(`drop ${safeFileName(batch)}`) : sounds.ownFolder;
  let path: string | undefined;
  try {
    await mkdir(folder, { recursive: true });
    path = await claimName(folder, name);
    await writeOutputFile(path, (temporary) => pipeline(content, createWriteStream(temporary)));
    if (!batch) await openSoundfile(path, { name });
    return path;
  } catch (error) {
    if (path) await rm(path, { force: true });
    throw fileError('copy', `${name} to ${folder}`, error);
  }
}
