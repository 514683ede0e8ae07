// What a user is told when a tool is missing or fails. The tools are shell scripts.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { missingTools } from '../scripts/toolchain.js';
import { scratchFolder } from './support/scratch.js';
import { ROOT } from './support/tools.js';

const { at } = scratchFolder();
const FINDER = 'Microsoft Visual Studio/Installer/vswhere.exe';
let systemCount = 0;

/** Leaves only these programs to be found. */
function systemWith(...programs) {
  const folder = at(`system-${++systemCount}`);
  mkdirSync(dirname(`${folder}/${FINDER}`), { recursive: true });
  for (const name of programs) {
    writeFileSync(`${folder}/${name}`, '#!/bin/sh\necho 1\n', { mode: 0o755 });
  }
  for (const name of ['PATH', 'ProgramFiles(x86)']) vi.stubEnv(name, folder);
  for (const name of ['CXX', 'MAKE', 'PYTHON', 'npm_config_python']) vi.stubEnv(name, '');
  return folder;
}

function runModule(program) {
  const args = ['--input-type=module', '-e', program];
  return spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
}
const COMPILE = `(await import('./scripts/addon.js')).compileAddon('.')`;

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['linux', ['apt-get', 'python3'], /^g\+\+ and make\. Run: sudo apt-get install build-essential/],
  ['linux', ['dnf', 'make', 'python3'], /^g\+\+\. Run: sudo dnf install gcc-c\+\+/],
  ['linux', ['g++', 'make'], /^Python\.$/],
  ['darwin', ['g++', 'make', 'python3'], /xcode-select --install$/],
  ['win32', ['py'], /winget install Microsoft\.VisualStudio\.2022\.BuildTools .*VCTools/],
  ['win32', [FINDER], /winget install Python/],
])('%s with only %j is told what to install', (platform, programs, advice) => {
  systemWith(...programs);
  expect(missingTools(platform)).toMatch(advice);
});

test.each([
  ['linux', ['g++', 'make', 'python3']],
  ['darwin', ['xcode-select']],
  ['win32', [FINDER, 'py']],
])('%s with %j lacks nothing', (platform, programs) => {
  systemWith(...programs);
  expect(missingTools(platform)).toBeUndefined();
});

test.each([
  ['v11.5.0', expect.stringMatching(/^a newer npm, since this one cannot use Visual Studio 2026/)],
  ['v12.1.0', undefined],
])('Visual Studio 2026 alone, with node-gyp %s', (version, advice) => {
  const finder = `${systemWith('py')}/${FINDER}`;
  writeFileSync(finder, '#!/bin/sh\ncase "$*" in *18.0*) ;; *) echo 1;; esac\n', { mode: 0o755 });
  writeFileSync(at('version.cjs'), `console.log('${version}')`);
  vi.stubEnv('npm_config_node_gyp', at('version.cjs'));
  expect(missingTools('win32')).toEqual(advice);
});

test('link-time optimisation is turned off, whatever built Node', () => {
  systemWith('g++', 'make', 'python3');
  writeFileSync(at('args.cjs'), 'console.log(process.argv.join(" ")); process.exitCode = 1;');
  vi.stubEnv('npm_config_node_gyp', at('args.cjs'));
  expect(runModule(COMPILE).stderr).toContain('--enable-thin-lto=false --enable-lto=false');
});

test('without a compiler, the build stops with one line', () => {
  systemWith('make', 'python3');
  const { status, stderr } = runModule(COMPILE);
  expect([status, stderr]).toEqual([1, 'To compile its mixer, QRt needs g++.\n']);
});

test('errors that the compiler writes to standard output are shown', () => {
  systemWith('g++', 'make', 'python3');
  writeFileSync(at('gyp.cjs'), 'console.log("mixer.cc(3): error C2065"); process.exitCode = 1;');
  vi.stubEnv('npm_config_node_gyp', at('gyp.cjs'));
  expect(runModule(COMPILE)).toMatchObject({ status: 1, stderr: 'mixer.cc(3): error C2065\n' });
});

test('npm is found by its link on the PATH, where it is not beside Node', () => {
  writeFileSync(at('npm-cli.js'), '');
  symlinkSync(at('npm-cli.js'), `${systemWith()}/npm`);
  vi.stubEnv('npm_execpath', '');
  const { stdout } = runModule(`process.execPath = ${JSON.stringify(at('cellar/bin/node'))};
    console.log((await import('./scripts/steps.js')).npmScript());`);
  expect(stdout).toBe(`${at('npm-cli.js')}\n`);
});
