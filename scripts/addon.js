// Compiles the addon. Its interface is Node-API, so one build serves Node and Electron alike.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { npmScript, ROOT, run, whenChanged } from './steps.js';

/**
 * @param {string} folder the one that has binding.gyp
 * @param {NodeJS.ProcessEnv} [settings]
 */
export function compileAddon(folder, settings = {}) {
  const nodeGyp =
    process.env.npm_config_node_gyp ??
    join(dirname(npmScript()), '../node_modules/node-gyp/bin/node-gyp.js');
  // Headers that came with this Node save a download.
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, 'include/node/node_api.h'));
  const args = ['configure', 'build', '--jobs=max', '--loglevel=error'];
  run(process.execPath, [nodeGyp, ...args, ...(hasHeaders ? [`--nodedir=${prefix}`] : [])], {
    cwd: folder,
    env: { ...process.env, MAKEFLAGS: '-s', ...settings },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

export function buildAddon() {
  whenChanged({
    doing: 'Compiling the mixer',
    inputs: ['native'],
    stamp: 'native/build/.stamp',
    make: () => compileAddon(join(ROOT, 'native')),
  });
}

/** Renders a moment of an example, so that the command saves its compiled code for later starts. */
export function warmStart() {
  const folder = mkdtempSync(join(tmpdir(), 'qrt-'));
  const render = ['render', 'examples/lanterns.qrt', '--to', '0.1', '-o', join(folder, 'mix.wav')];
  // If this fails, the command only starts more slowly.
  spawnSync(process.execPath, ['dist/cli/qrt.cjs', ...render], {
    cwd: ROOT,
    env: {
      ...process.env,
      QRT_HOME: folder,
      QRT_SAVE_COMPILED: '1',
      QRT_ADDON: join(ROOT, 'native/build/Release/qrt.node'),
    },
  });
  rmSync(folder, { recursive: true });
}
