// Finds a Chromium for the window tests, and gets one where there is none.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installPackages } from './packages.js';
import { ROOT } from './steps.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
/** A headless Chromium for x64 Linux that comes, with its libraries, inside an npm package. */
const PACKAGED = '@sparticuz/chromium@143';

async function fromRegistry() {
  const folder = join(ROOT, 'node_modules/.cache/chromium');
  if (!existsSync(join(folder, 'node_modules/@sparticuz/chromium'))) {
    console.error('Getting Chromium…');
    mkdirSync(folder, { recursive: true });
    if (!installPackages(folder, ['install', PACKAGED])) return '';
  }
  // The package unpacks its libraries and fonts, and points the environment at them, only where
  // it believes itself to be on a host that has none.
  process.env.AWS_EXECUTION_ENV = 'AWS_Lambda_nodejs20.x';
  const entry = createRequire(join(folder, 'index.js')).resolve('@sparticuz/chromium');
  const { default: exported } = await import(/* @vite-ignore */ pathToFileURL(entry).href);
  return String(await (exported.default ?? exported).executablePath());
}

/** @returns {Promise<string>} its path */
export async function findChromium() {
  const { chromium } = await import('@playwright/test');
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found =
    process.env.QRT_CHROMIUM ||
    [...onPath, ...USUAL_PLACES, chromium.executablePath()].find(existsSync) ||
    (process.platform === 'linux' && process.arch === 'x64' && (await fromRegistry()));
  if (found) return found;

  const installer = join(ROOT, 'node_modules/@playwright/test/cli.js');
  spawnSync(process.execPath, [installer, 'install', '--no-shell', 'chromium'], {
    stdio: 'inherit',
  });
  if (existsSync(chromium.executablePath())) return chromium.executablePath();
  console.error('Cannot get Chromium. Install it, or set QRT_CHROMIUM to its path.');
  return process.exit(1);
}
