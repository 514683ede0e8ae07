// Installs packages from the registry.
import { spawnSync } from 'node:child_process';
import { npmScript } from './steps.js';

const MOST_TRIES = 5;
/** npm asks again when a request fails, but gives up when a reply breaks off half-way. */
const BROKEN_TRANSFER = /code (ECONNRESET|EPIPE|EIDLETIMEOUT|ETIMEDOUT|EINTEGRITY|E50[234])\b/;

/**
 * Runs `npm ci` or `npm install` in a folder, and no package's install script.
 * @param {string} folder
 * @param {string[]} command
 * @returns {boolean} whether it worked; if not, npm has said why
 */
export function installPackages(folder, command) {
  const flags = ['--prefix', folder, '--ignore-scripts', '--loglevel=error'];
  // These undo settings that an outer npm hands down.
  flags.push('--include=dev', '--global=false', '--dry-run=false');
  for (let tries = 1; ; tries++) {
    const { status, stderr } = spawnSync(process.execPath, [npmScript(), ...command, ...flags], {
      stdio: ['ignore', 2, 'pipe'],
      encoding: 'utf8',
    });
    if (status === 0 || tries === MOST_TRIES || !BROKEN_TRANSFER.test(stderr)) {
      process.stderr.write(stderr ?? '');
      return status === 0;
    }
    console.error('The connection broke. Going on from what has arrived…');
    flags.push('--prefer-offline');
  }
}
