import { type Stats, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';

export const MISSING = 'missing';

export const CHANGED = 'it has changed since it was loaded';

export const stampFrom = ({ ino, size, mtimeMs, ctimeMs }: Stats): string =>
  `${ino} ${size} ${mtimeMs} ${ctimeMs}`;

/** Changes whenever the file does, however an editor goes about saving it. */
export function stampOf(path: string): Promise<string> {
  return stat(path).then(stampFrom, () => MISSING);
}

/** Also tells the file from all others. On Windows, `stat` and `fstat` may differ as to the device. */
export const identityFrom = (stats: Stats): string => `${stats.dev} ${stampFrom(stats)}`;

/** Whether `path` still leads to the file that had this identity, as it then was. */
export function isStill(path: string, identity: string): boolean {
  try {
    return identity.endsWith(` ${stampFrom(statSync(path))}`);
  } catch {
    return false;
  }
}
