/** Temporary files are named for their process, so that those of a killed one can be found. */
import { readFileSync, readlinkSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { hostname, uptime } from 'node:os';
import { basename, join } from 'node:path';
import { codeOf } from './errors.ts';

/** On a shared disk, the owner may be at work on another machine. */
const IDLE_MS = 60_000;

const TEMPORARY_NAME = /(?:^|[.-])(\d+)-(\w+)\.part$/;

let machine: string | undefined;

/** Stands for the processes whose numbers mean what ours do: a machine, or a container on one. */
function machineTag(): string {
  if (machine) return machine;
  let name = hostname();
  try {
    name += readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has these.
  }
  const hash = Buffer.from(name).reduce((sum, byte) => Math.imul(sum ^ byte, 16_777_619), 1);
  machine = `${(hash >>> 0).toString(36)}_`;
  return machine;
}

/** One that has ended but is not yet reaped still takes signals. */
function isZombie(pid: number): boolean {
  try {
    // The state follows the name, which may itself hold brackets.
    return /\) [ZX] [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    // Only Linux has this.
    return false;
  }
}

function isRunning(pid: number): boolean {
  if (isZombie(pid)) return false;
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
  return `${prefix}${process.pid}-${machineTag()}${Math.random().toString(36).slice(2, 10)}.part`;
}

/**
 * Removes all that this machine's dead processes left in a folder. What others left must have
 * `prefix`, and have lain idle. Never rejects.
 */
export async function removeLeftovers(folder: string, prefix = ''): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, owner, tag] = TEMPORARY_NAME.exec(name) ?? [];
    const pid = Number(owner);
    if (!tag || pid === process.pid) continue;
    const path = join(folder, name);
    try {
      const { mtimeMs, ctimeMs } = await lstat(path);
      const isLeft = tag.startsWith(machineTag())
        ? !isAnotherRunning(pid, ctimeMs)
        : name.startsWith(prefix) && !isRunning(pid) && mtimeMs < Date.now() - IDLE_MS;
      if (isLeft) await rm(path, { recursive: true });
    } catch {
      // Another process has removed it, or it is another user's.
    }
  }
}
