import { LIMITS } from '../../score/limits.ts';
import { writeDurably } from '../../system/output-file.ts';
import { encodeText, PLAIN_UTF_8 } from '../../system/text-encoding.ts';
import { readFileBounded, readTextFile, type TextFile } from '../../system/text-file.ts';
import { restoreLineEnds } from './line-ends.ts';

/** A script as it was last read from or written to the disk. */
export interface ScriptFile extends TextFile {
  readonly path: string;
}

export async function readScriptFile(path: string): Promise<ScriptFile> {
  return { path, ...(await readTextFile(path, LIMITS.scriptBytes)) };
}

/** A file that has gone has not changed, since saving then loses nothing. */
export async function hasChangedOnDisk({ path, bytes }: ScriptFile): Promise<boolean> {
  const present = await readFileBounded(path, LIMITS.scriptBytes).catch(() => bytes);
  return !present.equals(bytes);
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
  const bytes = kept ?? Buffer.from(text);
  await writeDurably(path, bytes);
  return { path, bytes, text, encoding };
}
