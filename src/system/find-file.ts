import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** What stays of a name when systems and word processors have each had their way with it. */
export function foldName(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/[‘’]/g, "'")
    .replace(/[\u2010-\u2015]/g, '-')
    .toLowerCase();
}

/** The last part of a path written on any system. */
export function fileNameOf(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** Windows keeps these for devices, whatever extension follows. */
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i;

/** A name that every system can hold, and that leads nowhere else. */
export function safeFileName(text: string): string {
  const name = text.replace(/[\p{Cc}\\/:*?"<>|]/gu, '_').replace(/^\.+|(?<![. ])[. ]+$/g, '');
  return DEVICE_NAME.test(name) ? `_${name}` : name;
}

/** Windows would take `take:1.wav` for a hidden stream of `take`, and `aux.wav` for a device. */
export function isBarredByWindows(name: string): boolean {
  return /[<>:"|?*]/.test(name) || DEVICE_NAME.test(name);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function findLoosely(path: string): string | undefined {
  if (existsSync(path)) return path;
  const folder = dirname(path) === path ? undefined : findLoosely(dirname(path));
  if (!folder) return undefined;
  const wanted = basename(path);
  const alike = namesIn(folder).filter((name) => foldName(name) === foldName(wanted));
  const name =
    alike.length === 1 ? alike[0] : alike.find((each) => each.normalize() === wanted.normalize());
  return name && join(folder, name);
}

/**
 * The file that a document means by `written`. Backslashes, accents composed or not, no-break
 * spaces and letter case are all forgiven, where only one file fits. If none does, the result is
 * the place where it was expected.
 */
export function findFile(written: string, folder: string): string {
  const exact = resolve(folder, written);
  if (existsSync(exact)) return exact;
  const portable = written.replaceAll('\\', '/').replace(/^~(?=\/)/, () => homedir());
  const expected = resolve(folder, portable);
  return findLoosely(expected) ?? expected;
}

/** How a document in `folder` should name a file: relatively, unless it lies far outside. */
export function portablePath(path: string, folder: string): string {
  const nearby = relative(folder, path);
  const isFar = isAbsolute(nearby) || nearby.startsWith(`..${sep}..${sep}..${sep}`);
  return (isFar ? path : nearby).split(sep).join('/');
}

export function isInside(folder: string, path: string): boolean {
  const nearby = relative(folder, path);
  return !isAbsolute(nearby) && nearby.split(sep)[0] !== '..';
}
