/** What the tools that write scripts share. */
import { writeFile } from 'node:fs/promises';
import { refuseToReplace, writeDurably, writeOutputFile } from '../system/output-file.ts';
import { encodeText, encodeUtf8, type TextEncoding } from '../system/text-encoding.ts';

export const isScriptPath = (path: string): boolean => /\.(qrt|rt|txt)$/i.test(path);

/** Six decimals tell any two frames apart. */
export const roundSeconds = (seconds: number): number => Number(seconds.toFixed(6)) + 0;

export async function writeScript(
  path: string,
  script: { toString(): string },
  inputs: readonly string[],
): Promise<void> {
  await refuseToReplace(path, inputs);
  await writeOutputFile(path, (temporaryPath) => writeFile(temporaryPath, script.toString()));
}

/** Replaces a user's script, in its own encoding if that can hold the text. */
export function rewriteScript(path: string, text: string, encoding: TextEncoding): Promise<void> {
  return writeDurably(path, encodeText(text, encoding) ?? encodeUtf8(text));
}
