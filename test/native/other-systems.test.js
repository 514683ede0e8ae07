// The addon's C++ under Debian's cross-compilers, with every warning an error.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { lacks, ROOT } from '../support/tools.js';

const { at } = scratchFolder();
const run = promisify(execFile);
const NATIVE = join(ROOT, 'native');
const NODE_HEADERS = join(dirname(dirname(process.execPath)), 'include/node');
const SOURCES = readdirSync(NATIVE, { recursive: true }).filter((name) => name.endsWith('.cc'));
const FLAGS = ['-std=c++17', '-Wall', '-Wextra', '-Werror', '-I', NATIVE];
const BINDING_FLAGS = [
  '-fsyntax-only',
  '-DNAPI_CPP_EXCEPTIONS',
  '-isystem',
  NODE_HEADERS,
  '-isystem',
  join(ROOT, 'node_modules/node-addon-api'),
];
const SET_FLAGS = {
  'avx2.cc': ['-mavx2', '-mfma'],
  'avx512.cc': ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl', '-mfma'],
};
const TIMEOUT_MS = 400_000;

/** Links all but the bindings, which need Node's own library, into the kernels' check. */
async function build(compiler, leftOut, name) {
  const objects = [];
  for (const source of SOURCES.filter((each) => !leftOut.test(each))) {
    const path = join(NATIVE, source);
    if (source.startsWith('bindings')) {
      if (existsSync(NODE_HEADERS)) await run(compiler, [...FLAGS, ...BINDING_FLAGS, path]);
      continue;
    }
    const object = at(`${name}-${basename(source)}.o`);
    const own = source.includes('kernels') ? ['-O3', ...(SET_FLAGS[basename(source)] ?? [])] : [];
    await run(compiler, [...FLAGS, ...own, '-c', path, '-o', object]);
    objects.push(object);
  }
  const check = join(ROOT, 'test/native/kernel-check.cc');
  await run(compiler, [...FLAGS, '-O1', check, ...objects, '-pthread', '-o', at(name)]);
  return at(name);
}

test.skipIf(lacks('aarch64-linux-gnu-g++', 'qemu-aarch64')).concurrent(
  'it builds for ARM64, where the kernels pass under qemu',
  async () => {
    const program = await build('aarch64-linux-gnu-g++', /avx|bindings/, 'arm64');
    const { stdout } = await run('qemu-aarch64', ['-L', '/usr/aarch64-linux-gnu', program]);
    expect(stdout).toBe('neon\nportable\n');
  },
  TIMEOUT_MS,
);

test.skipIf(lacks('x86_64-w64-mingw32-g++-posix')).concurrent(
  'it builds for Windows',
  async () => {
    expect(existsSync(await build('x86_64-w64-mingw32-g++-posix', /neon/, 'windows.exe'))).toBe(
      true,
    );
  },
  TIMEOUT_MS,
);
