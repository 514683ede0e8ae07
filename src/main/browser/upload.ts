import { createWriteStream } from 'node:fs';
import { readdir, rename, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { LIMITS } from '../../score/limits.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { fileError, QrtError } from '../../system/errors.ts';
import { hasContent, keepCopy } from '../../system/file-copies.ts';
import { fileNameOf, safeFileName } from '../../system/find-file.ts';
import { temporaryName } from '../../system/leftovers.ts';
import { writeNewFile } from '../../system/output-file.ts';
import { readBounded } from '../../system/text-file.ts';
import type { Workstation } from '../workstation.ts';

/** A copy of a script would lose its sounds, so the original is sought in `folder` and just below. */
async function findScript(content: Readable, name: string, folder: string): Promise<string> {
  const bytes = await readBounded(content, name, LIMITS.scriptBytes);
  for (const below of ['', ...(await readdir(folder).catch(() => []))]) {
    const path = join(folder, below, name);
    if (await hasContent(path, bytes)) return path;
  }
  throw new QrtError(
    `a browser does not say where ${name} lies; use File > Open, or Add Soundfiles`,
  );
}

/**
 * A browser gives a dropped file's content but not its path, so a sound is copied beside the
 * script, unless it is there already. Files with a `batch`, as a disc image's or a MIDI file, are
 * kept only until QRt quits.
 */
export async function receiveFile(
  content: Readable,
  query: URLSearchParams,
  { document, sounds, scratch }: Workstation,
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
  if (namesScript(name)) return findScript(content, name, document.folder);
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
