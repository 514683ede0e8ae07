// Makes the Windows installation that the tests share. It is kept, since that takes a while.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandEnv, lacks, ROOT } from '../support/tools.js';

export const WINE_TOOLS = ['wine', 'wineserver'];
export const PREFIX = join(ROOT, 'node_modules/.cache/qrt/wine');

export const wineEnv = (settings) =>
  commandEnv({
    WINEPREFIX: PREFIX,
    WINEDEBUG: '-all',
    // Wine would offer to download the first two, and add to the desktop's menus with the third.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    // It reads file names by the locale.
    LC_ALL: 'C.UTF-8',
    DISPLAY: undefined,
    CDR_DEVICE: undefined,
    QRT_HOME: undefined,
    ...settings,
  });

/** Ends the programs of this installation, and no other's. */
export function stopWine() {
  for (const flag of ['-k', '-w']) spawnSync('wineserver', [flag], { env: wineEnv() });
}

export function setup() {
  if (lacks(...WINE_TOOLS)) return;
  const options = { env: wineEnv(), timeout: 300_000 };
  const version = execFileSync('wine', ['--version'], { ...options, encoding: 'utf8' });
  const stamp = join(PREFIX, '.stamp');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === version) return;
  rmSync(PREFIX, { recursive: true, force: true });
  mkdirSync(PREFIX, { recursive: true });
  const wine = (...args) => execFileSync('wine', args, { ...options, stdio: 'ignore' });
  try {
    wine('winecfg', '-v', 'win10');
    wine('reg', 'add', 'HKLM\\Software\\Wine\\Drives', '/v', 'd:', '/d', 'cdrom', '/f');
  } finally {
    stopWine();
  }
  writeFileSync(stamp, version);
}

export const teardown = stopWine;
