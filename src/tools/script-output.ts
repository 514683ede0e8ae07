/** What the tools that write scripts share. */
import { writeFile } from 'node:fs/promises';
import { refuseToReplace, writeOutputFile } from '../system/output-file.ts';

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
