import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';

/** A program and its arguments, from a setting. Quotes group words; no shell is involved. */
export function splitCommand(command: string): string[] {
  if (existsSync(command)) return [command];
  return [...command.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(
    ([word, doubleQuoted, singleQuoted]) => doubleQuoted ?? singleQuoted ?? word,
  );
}

/** Starts a program that may outlive this one. Rejects if it cannot start. */
export function launch(
  program: string,
  args: readonly string[],
): Promise<{ exited: Promise<number | null> }> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: 'ignore', detached: true });
    const exited = new Promise<number | null>((resolveExit) => child.once('exit', resolveExit));
    child.once('error', reject).once('spawn', () => resolve({ exited }));
    child.unref();
  });
}
