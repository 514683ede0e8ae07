import { createHash } from 'node:crypto';
import { access, constants } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import { codeOf } from '../../system/errors.ts';
import { isInside } from '../../system/find-file.ts';
import { writeDurably } from '../../system/output-file.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { encodeText, encodeUtf8, PLAIN_UTF_8 } from '../../system/text-encoding.ts';
import { readFileBounded, readTextFile, type TextFile } from '../../system/text-file.ts';
import { restoreLineEnds } from './line-ends.ts';

export const EXAMPLES_FOLDER = outsideArchive(join(PACKAGE_ROOT, 'examples'));

/** A script as it was last read from or written to the disk. */
export interface ScriptFile extends TextFile {
  readonly path: string;
  /** Tells this version of the file from any other. */
  readonly digest: string;
  /** It is one of QRt's examples or lies in a read-only place, so it is saved as a copy. */
  readonly isBorrowed: boolean;
}

const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

export async function readScriptFile(path: string): Promise<ScriptFile> {
  const file = await readTextFile(path, LIMITS.scriptBytes);
  const isWritable = await access(dirname(path), constants.W_OK).then(
    () => true,
    () => false,
  );
  const isBorrowed = !isWritable || isInside(EXAMPLES_FOLDER, path);
  return { path, ...file, digest: digestOf(file.bytes), isBorrowed };
}

export function emptyFileAt(path: string): ScriptFile {
  const bytes = Buffer.alloc(0);
  return {
    path,
    bytes,
    text: '',
    encoding: PLAIN_UTF_8,
    digest: digestOf(bytes),
    isBorrowed: false,
  };
}

/** `undefined` if the file has gone. One that cannot be read matches no version. */
export function digestOnDisk(path: string): Promise<string | undefined> {
  return readFileBounded(path, LIMITS.scriptBytes).then(digestOf, (error: Error) =>
    ['ENOENT', 'ENOTDIR'].includes(codeOf(error.cause) ?? '') ? undefined : 'unreadable',
  );
}

/** Keeps the encoding and line ends of `previous`, unless the text has outgrown the encoding. */
export async function writeScriptFile(
  path: string,
  documentText: string,
  previous?: ScriptFile,
): Promise<ScriptFile> {
  const text = restoreLineEnds(documentText, previous?.text ?? '');
  const kept = previous && encodeText(text, previous.encoding);
  const encoding = kept ? previous.encoding : PLAIN_UTF_8;
  const bytes = kept ?? encodeUtf8(text);
  await writeDurably(path, bytes);
  return { path, bytes, text, encoding, digest: digestOf(bytes), isBorrowed: false };
}
