// Runs the built command in Windows' own Node.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { addonFor, nodeFor } from '../../scripts/cross.js';
import { CLI, lacks } from '../support/tools.js';
import { PREFIX, stopWine, WINE_TOOLS, wineEnv } from './wine-prefix.js';

export const LACKS_WINE = lacks(...WINE_TOOLS);

/** Wine's Z: is the whole of this machine. */
export const onZ = (path) => `Z:${path.replaceAll('/', '\\')}`;

/**
 * A Windows for one test file, whose drive W: is `folder`. `prepare` may give it `env`, and the
 * `cdDevice` that is to be D:. Call at the top level.
 */
export function windowsIn(folder, prepare = () => ({})) {
  let env;
  let runCount = 0;

  /** Node's standard streams must be files under Wine. */
  function start(program, args) {
    const paths = ['out', 'err'].map((name) => join(folder, `.${name}-${runCount++}`));
    const files = paths.map((path) => openSync(path, 'w'));
    const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', ...files] });
    for (const file of files) closeSync(file);
    const [stdout, stderr] = paths.map((path) => () => readFileSync(path, 'utf8'));
    const ended = once(child, 'exit').then(([status]) => ({
      status,
      stdout: stdout(),
      stderr: stderr(),
    }));
    return { stdout, stderr, ended };
  }
  const startQrt = (...args) => start('wine', [nodeFor('windows'), onZ(CLI), ...args]);

  beforeAll(async () => {
    if (LACKS_WINE) return;
    const { env: settings, cdDevice } = await prepare();
    env = wineEnv({ QRT_ADDON: onZ(addonFor('windows')), LOCALAPPDATA: 'W:\\Local', ...settings });
    stopWine();
    const letter = (name) => join(PREFIX, 'dosdevices', name);
    for (const name of readdirSync(letter('.'))) if (!/^[cz]:$/.test(name)) rmSync(letter(name));
    symlinkSync(folder, letter('w:'));
    if (cdDevice) {
      mkdirSync(join(folder, 'mounted'));
      symlinkSync(join(folder, 'mounted'), letter('d:'));
      symlinkSync(cdDevice, letter('d::'));
    }
    // Left to itself, the server would stop and start again between commands.
    await start('wineserver', ['-p']).ended;
  });
  afterAll(stopWine);

  return {
    start: startQrt,
    run: (program, ...args) => start('wine', [program, ...args]).ended,
    qrt: (...args) => startQrt(...args).ended,
    /** Gives standard output. */
    async succeed(...args) {
      const { status, stdout, stderr } = await startQrt(...args).ended;
      expect(status, stderr).toBe(0);
      return stdout;
    },
  };
}
