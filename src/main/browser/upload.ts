import { createWriteStream } from 'node:fs';
import { rename, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { fileError } from '../../system/errors.ts';
import { keepCopy } from '../../system/file-copies.ts';
import { fileNameOf, safeFileName } from '../../system/find-file.ts';
import { temporaryName } from '../../system/leftovers.ts';
import { writeNewFile } from '../../system/output-file.ts';
import type { Workstation } from '../workstation.ts';

/**
 * A browser gives a dropped file's content but not its path, so a sound is copied beside the
 * script, unless it is there already. The files of a disc image, which share a `batch`, are kept only until QRt quits.
 */
export async function receiveFile(
  content: Readable,
  query: URLSearchParams,
  { sounds, scratch }: Workstation,
): Promise<string> {
  const name = safeFileName(fileNameOf(query.get('name') ?? '')) || 'sound';
  const batch = query.get('batch');
  const receive = (path: string): Promise<void> => pipeline(content, createWriteStream(path));
  if (batch) {
    return writeNewFile(
      join(await scratch.subfolder(`drop ${safeFileName(batch)}`), name),
      receive,
    );
  }
  const folder = sounds.ownFolder;
  // It keeps its extension, by which a headerless format is known.
  const received = await writeNewFile(join(folder, `${temporaryName('.')}.${name}`), receive);
  try {
    await openSoundfile(received, { name });

    return await keepCopy(received, join(folder, name), (path) => rename(received, path));
  } catch (error) {
    throw fileError('keep', name, error);
  } finally {
    await rm(received, { force: true });
    // This does nothing unless the folder is left empty.
    await rmdir(folder).catch(() => undefined);
  }
}
