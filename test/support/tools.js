// Finds what tests need from outside. A missing tool is a skip, except under CI=true.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { delimiter, join, parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/qrt.cjs');
export const MEASURE_MEMORY = ['--require', join(ROOT, 'test/support/peak-memory.cjs')];

/** For a `qrt` process. Reading extra certificates would take Node longer than most commands. */
export const commandEnv = (settings) => ({
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  ...settings,
});

export function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** For `skipIf`. */
export function lacks(...names) {
  const missing = names.filter((name) => !(name.includes('/') ? existsSync(name) : onPath(name)));
  if (missing.length > 0 && process.env.CI === 'true') {
    throw new Error(`these test tools are missing: ${missing.join(', ')}`);
  }
  return missing.length > 0;
}

/** Public soundfiles and disc images with known answers; `undefined` where there are none. */
export const CORPUS = [process.env.QRT_CORPUS, resolve(ROOT, '../shared/corpus')].find(
  (folder) => folder && existsSync(folder),
);

/** Compiles a C++ file of the tests into a shared library, unless that is done already. */
export function sharedLibrary(source) {
  const folder = join(ROOT, 'node_modules/.cache/qrt');
  const library = join(folder, `${parse(source).name}.so`);
  const path = join(ROOT, source);
  if (!existsSync(library) || statSync(library).mtimeMs < statSync(path).mtimeMs) {
    mkdirSync(folder, { recursive: true });
    const flags = ['-std=c++17', '-Wall', '-Wextra', '-Werror', '-shared', '-fPIC', '-pthread'];
    const output = `${library}.${process.pid}`;
    execFileSync('c++', [...flags, '-I', join(ROOT, 'native'), path, '-o', output, '-ldl']);
    renameSync(output, library);
  }
  return library;
}

export const fakePortAudio = () => sharedLibrary('test/support/fake-portaudio.cc');
