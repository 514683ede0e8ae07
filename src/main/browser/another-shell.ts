import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { QrtError } from '../../system/errors.ts';
import { PACKAGE_ROOT } from '../../system/package-root.ts';

/** Starts a second browser shell, which has its own Quit, and gives its address. */
export function startAnotherShell(scriptPath: string, opensPage: boolean): Promise<string> {
  const command = join(PACKAGE_ROOT, 'dist/cli/qrt.cjs');
  const args = [command, opensPage ? '--browser' : '--no-open', scriptPath];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  return new Promise((resolve, reject) => {
    child.once('error', reject);
    child.once('exit', () => reject(new QrtError(`cannot open ${scriptPath} in another QRt`)));
    createInterface(child.stdout).once('line', (address) => {
      child.stdout.destroy();
      child.unref();
      resolve(address);
    });
  });
}
