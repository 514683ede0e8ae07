// What the npm scripts share. They run before anything is installed, so they use Node alone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a program in the project's folder, and ends this process if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** npm's own script, which can be run without a shell on every system. */
export function npmScript() {
  const besideNode = ['../lib/node_modules', 'node_modules'].map((folder) =>
    join(dirname(process.execPath), folder, 'npm/bin/npm-cli.js'),
  );
  // Homebrew and Linux distributions keep npm apart from Node, and link to it.
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'npm'));
  const script = [process.env.npm_execpath ?? '', ...besideNode, ...onPath]
    .filter((path) => existsSync(path))
    .map((path) => realpathSync(path))
    .find((path) => path.endsWith('npm-cli.js'));
  if (script) return script;
  console.error('Run this through npm, as in: npm run build');
  return process.exit(1);
}

/**
 * The files at or under these paths, leaving out build products.
 * @param {string[]} paths
 * @returns {string[]}
 */
export function filesUnder(paths) {
  return paths.flatMap((path) => {
    if (!statSync(join(ROOT, path)).isDirectory()) return [path];
    const names = readdirSync(join(ROOT, path)).filter((name) => name !== 'build');
    return filesUnder(names.sort().map((name) => join(path, name)));
  });
}

/**
 * Runs `make` unless the stamp shows that it has been run on these very inputs.
 * @param {{ doing: string, inputs: string[], stamp: string, make: () => void }} step
 */
export function whenChanged({ doing, inputs, stamp, make }) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of filesUnder(inputs)) hash.update(file).update(readFileSync(join(ROOT, file)));
  const digest = hash.digest('hex');
  const stampPath = join(ROOT, stamp);
  if (existsSync(stampPath) && readFileSync(stampPath, 'utf8') === digest) return;
  console.error(`${doing}…`);
  make();
  writeFileSync(stampPath, digest);
}
