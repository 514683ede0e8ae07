/** Temporary files are named for their process, so that those of a killed one can be found. */
import { lstat, readdir, rm } from 'node:fs/promises';
import { uptime } from 'node:os';
import { basename, join } from 'node:path';
import { codeOf } from './errors.ts';

/** On a shared disk, the owner may be at work on another machine. */
const IDLE_MS = 60_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Of a process last seen at `seenAtMs`. After a restart, its number may belong to any other. */
export function isAnotherRunning(pid: number, seenAtMs: number): boolean {
  return pid !== process.pid && seenAtMs >= Date.now() - uptime() * 1000 && isRunning(pid);
}

export function hiddenPrefixFor(path: string): string {
  return `.${basename(path).slice(0, 50)}.`;
}

export function temporaryName(prefix: string): string {
  return `${prefix}${process.pid}-${Math.random().toString(36).slice(2, 10)}.part`;
}

/** Never rejects. */
export async function removeLeftovers(folder: string, prefix: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const owner = name.startsWith(prefix) && /^(\d+)-\w+\.part$/.exec(name.slice(prefix.length));
    if (!owner || isRunning(Number(owner[1]))) continue;
    const path = join(folder, name);
    await lstat(path)
      .then(({ mtimeMs }) =>
        mtimeMs < Date.now() - IDLE_MS ? rm(path, { recursive: true }) : undefined,
      )
      .catch(() => undefined);
  }
}
