import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { fileNameOf, safeFileName } from '../../system/find-file.ts';
import { writeNewFile } from '../../system/output-file.ts';
import type { Workstation } from '../workstation.ts';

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
  const path = await writeNewFile(join(folder, name), (temporary) =>
    pipeline(content, createWriteStream(temporary)),
  );
  try {
    if (!batch) await openSoundfile(path, { name });
    return path;
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
