import { type Stats, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';

export const MISSING = 'missing';

const stampFrom = ({ ino, size, mtimeMs, ctimeMs }: Stats): string =>
  `${ino} ${size} ${mtimeMs} ${ctimeMs}`;

/** Changes whenever the file does, however an editor goes about saving it. */
export function stampOf(path: string): Promise<string> {
  return stat(path).then(stampFrom, () => MISSING);
}

export function stampNow(path: string): string {
  return stampFrom(statSync(path));
}
