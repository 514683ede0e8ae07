import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CLI, commandEnv } from './tools.js';

/** Starts `qrt` and waits for the browser shell's address. */
export async function startShell(args, { cwd, env, cli = CLI } = {}) {
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: commandEnv(env) });
  const exited = once(child, 'exit');
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  const [line] = await Promise.race([once(child.stdout, 'data'), exited]);
  if (!String(line).startsWith('http')) throw new Error(`qrt did not start: ${errors}`);
  return {
    url: String(line).trim(),
    pid: child.pid,
    exited,
    errors: () => errors,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}
