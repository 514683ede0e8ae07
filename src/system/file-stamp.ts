import { stat } from 'node:fs/promises';

export const MISSING = 'missing';

/** Changes whenever the file does, however an editor goes about saving it. */
export function stampOf(path: string): Promise<string> {
  return stat(path).then(
    ({ ino, size, mtimeMs, ctimeMs }) => `${ino} ${size} ${mtimeMs} ${ctimeMs}`,
    () => MISSING,
  );
}
