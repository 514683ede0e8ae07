import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { READY_SIGNAL } from '../main/electron/ready-signal.ts';
import { causeOf } from '../system/errors.ts';
import { PACKAGE_ROOT } from '../system/package-root.ts';
import { showStatusLine } from './terminal.ts';

const DOWNLOAD_TIMEOUT_MS = 10 * 60 * 1000;

/** Says why Electron is not to be had, in words that follow "Electron". */
class Unavailable extends Error {
  constructor(
    message: string,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

/** Electron's installer then fetches its arm64 build, which cannot load a mixer built for x64. */
function isUnderRosetta(): boolean {
  if (process.platform !== 'darwin' || process.arch !== 'x64') return false;
  const { stdout } = spawnSync('sysctl', ['-in', 'sysctl.proc_translated'], { encoding: 'utf8' });
  return stdout?.trim() === '1';
}

/** Ubuntu, from 23.10, denies Chromium its usual sandbox. The other kind needs a setuid helper. */
function sandboxRefusal(binary: string): Unavailable {
  const helper = `'${join(dirname(binary), 'chrome-sandbox').replaceAll("'", "'\\''")}'`;
  return new Unavailable(
    'is not allowed its sandbox on this system',
    `run: sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
  );
}

function packageFolder(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    throw new Unavailable('is not installed');
  }
}

/** Not `require('electron')`, which prints a stack trace if the download fails. */
async function findBinary(): Promise<string> {
  const folder = packageFolder();
  const installed = (): string | undefined => {
    const record = join(folder, 'path.txt');
    const path = existsSync(record) && join(folder, 'dist', readFileSync(record, 'utf8'));
    return path && existsSync(path) ? path : undefined;
  };
  if (!installed()) {
    showStatusLine('Downloading Electron, once only…');
    const options = { stdio: 'ignore', timeout: DOWNLOAD_TIMEOUT_MS } as const;
    await once(spawn(process.execPath, [join(folder, 'install.js')], options), 'exit');
    showStatusLine('');
  }
  const path = installed();
  if (!path) throw new Unavailable('could not be downloaded');
  return path;
}

async function run(scriptPath?: string): Promise<void> {
  const { QRT_ELECTRON, DISPLAY, WAYLAND_DISPLAY, ELECTRON_RUN_AS_NODE: _, ...rest } = process.env;
  if (!QRT_ELECTRON && process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) {
    throw new Unavailable('has no display to open a window on');
  }
  if (!QRT_ELECTRON && isUnderRosetta()) {
    throw new Unavailable(
      'cannot share a mixer with an Intel Node under Rosetta',
      'install Node for Apple Silicon (arm64), and then install QRt again',
    );
  }
  const binary = QRT_ELECTRON || (await findBinary());
  const args = [PACKAGE_ROOT, ...(scriptPath ? [scriptPath] : [])];
  const env = { ...rest, DISPLAY, WAYLAND_DISPLAY };
  const child = spawn(binary, args, { env });
  let output = '';
  const collect = (text: Buffer): void => {
    if (output.includes(READY_SIGNAL)) process.stderr.write(text);
    else output += text;
  };
  child.stdout.on('data', collect);
  child.stderr.on('data', collect);
  const [code] = await once(child, 'close').catch((error) => {
    throw new Unavailable(`cannot start (${causeOf(error)})`);
  });
  if (!output.includes(READY_SIGNAL)) {
    if (/SUID sandbox helper|No usable sandbox/.test(output)) throw sandboxRefusal(binary);
    const cause = output.trim().split('\n')[0]?.slice(0, 160) || `exit status ${code}`;
    throw new Unavailable(`cannot start (${cause})`);
  }
  process.exitCode = code === 0 ? 0 : 1;
}

/** Runs the Electron shell until it quits. If it never opens, gives the reason. */
export async function runElectron(scriptPath?: string): Promise<Unavailable | undefined> {
  try {
    await run(scriptPath);
    return undefined;
  } catch (error) {
    if (error instanceof Unavailable) return error;
    throw error;
  }
}
