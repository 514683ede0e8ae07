// Compiles the addon. Its interface is Node-API, so one build serves Node and Electron alike.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT, whenChanged } from './steps.js';
import { nodeGypPath, requireToolchain } from './toolchain.js';

/** npm may have installed as root, and left the compiling to a user's first run. */
function requireWritable(/** @type {string} */ folder) {
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    console.error(`Cannot write in ${folder}. Run once: sudo npm run install --prefix "${ROOT}"`);
    process.exit(1);
  }
}

/**
 * @param {string} folder the one that has binding.gyp
 * @param {NodeJS.ProcessEnv} [settings]
 */
export function compileAddon(folder, settings = {}) {
  requireToolchain();
  requireWritable(folder);
  // Headers that came with this Node save a download.
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, 'include/node/node_api.h'));
  const args = ['configure', 'build', '--jobs=max', '--loglevel=error'];
  // Node 26 for Windows is built by Clang, whose flags for this Microsoft's linker refuses.
  args.push('--enable-thin-lto=false', '--enable-lto=false');
  if (hasHeaders) args.push(`--nodedir=${prefix}`);
  const { status, stdout } = spawnSync(process.execPath, [nodeGypPath(), ...args], {
    cwd: folder,
    env: { ...process.env, MAKEFLAGS: '-s', ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (status === 0) return;
  // Microsoft's compiler writes its errors to standard output.
  process.stderr.write(stdout ?? '');
  process.exit(status ?? 1);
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
