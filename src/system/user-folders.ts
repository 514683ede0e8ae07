import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const KINDS = {
  config: { xdg: 'XDG_CONFIG_HOME', unix: '.config', mac: 'Application Support' },
  state: { xdg: 'XDG_STATE_HOME', unix: '.local/state', mac: 'Application Support' },
  cache: { xdg: 'XDG_CACHE_HOME', unix: '.cache', mac: 'Caches' },
} as const;

/** QRt's own folder of one kind. It may not exist yet. `QRT_HOME` puts them all in one place. */
export function userFolder(kind: keyof typeof KINDS): string {
  const { xdg, unix, mac } = KINDS[kind];
  const { env, platform } = process;
  if (env.QRT_HOME) return join(env.QRT_HOME, kind);
  if (platform === 'darwin') return join(homedir(), 'Library', mac, 'QRt');
  if (platform === 'win32') return join(env.LOCALAPPDATA || homedir(), 'QRt', kind);
  return join(env[xdg] || join(homedir(), unix), 'qrt');
}

/** Linux desktops name these folders in the user's language, and list them in this file. */
function desktopFolder(kind: string): string | undefined {
  const list = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'user-dirs.dirs');
  const text = existsSync(list) ? readFileSync(list, 'utf8') : '';
  const path = new RegExp(`^XDG_${kind.toUpperCase()}_DIR="(.+[^/])"`, 'm').exec(text)?.[1];
  return path?.replace(/^\$HOME/, () => homedir());
}

/** Where a new piece belongs: the user's Music folder, or else Documents, or else their home. */
export function piecesFolder(
  locate: (kind: 'Music' | 'Documents') => string | undefined = desktopFolder,
): string {
  const folders = (['Music', 'Documents'] as const).map(
    (kind) => locate(kind) ?? join(homedir(), kind),
  );
  return folders.find((folder) => existsSync(folder)) ?? homedir();
}
