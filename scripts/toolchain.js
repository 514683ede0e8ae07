// Looks for what compiling needs, since node-gyp reports its absence in a page of stack traces.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { npmScript } from './steps.js';

const LINUX_INSTALLS = {
  'apt-get': 'sudo apt-get install build-essential python3',
  dnf: 'sudo dnf install gcc-c++ make python3',
  pacman: 'sudo pacman -S base-devel python',
  zypper: 'sudo zypper install gcc-c++ make python3',
};
const BUILD_TOOLS =
  'winget install Microsoft.VisualStudio.2022.BuildTools --override "--passive --wait --add Microsoft.VisualStudio.Workload.VCTools --includeRecommended"';

/**
 * Whether the program runs, succeeds and prints something.
 * @param {string} program
 * @param {string[]} [args]
 */
function answers(program, args = ['--version']) {
  const { status, stdout } = spawnSync(program, args, { encoding: 'utf8' });
  return status === 0 && stdout.trim() !== '';
}

function hasPython() {
  const { PYTHON, npm_config_python, NODE_GYP_FORCE_PYTHON } = process.env;
  if (PYTHON || npm_config_python || NODE_GYP_FORCE_PYTHON) return true;
  return ['python3', 'python', 'py'].some((program) => answers(program));
}

export function nodeGypPath() {
  return (
    process.env.npm_config_node_gyp ??
    createRequire(npmScript()).resolve('node-gyp/bin/node-gyp.js')
  );
}

/** node-gyp knows Visual Studio 2026, which is version 18, from 12.1 on. */
function knowsNewStudio() {
  const { stdout } = spawnSync(process.execPath, [nodeGypPath(), '--version'], {
    encoding: 'utf8',
  });
  const [major = 0, minor = 0] = (/\d+\.\d+/.exec(stdout)?.[0] ?? '').split('.').map(Number);
  return major > 12 || (major === 12 && minor >= 1);
}

function missingOnWindows() {
  const programs = process.env['ProgramFiles(x86)'] ?? 'C:\\Program Files (x86)';
  const finder = join(programs, 'Microsoft Visual Studio/Installer/vswhere.exe');
  const compiler = `Microsoft.VisualStudio.Component.VC.Tools.${process.arch === 'arm64' ? 'ARM64' : 'x86.x64'}`;
  const query = ['-products', '*', '-prerelease', '-requires', compiler, '-property', 'instanceId'];
  if (!process.env.VCINSTALLDIR && !answers(finder, query)) {
    return `Visual Studio's C++ Build Tools. Install them with: ${BUILD_TOOLS}`;
  }
  const hasOlder =
    process.env.VCINSTALLDIR || answers(finder, [...query, '-version', '[15.0,18.0)']);
  if (!hasOlder && !knowsNewStudio()) {
    return `a newer npm, since this one cannot use Visual Studio 2026. Run: npm install -g npm, or add the 2022 tools with: ${BUILD_TOOLS}`;
  }
  return hasPython() ? undefined : 'Python. Install it with: winget install Python.Python.3.13';
}

function missingOnLinux() {
  const missing = [
    !process.env.CXX && !answers('g++') && 'g++',
    !process.env.MAKE && !answers('make') && 'make',
    !hasPython() && 'Python',
  ].filter((name) => name !== false);
  if (missing.length === 0) return undefined;
  const install = Object.entries(LINUX_INSTALLS).find(([manager]) => answers(manager))?.[1];
  return `${new Intl.ListFormat('en-GB').format(missing)}.${install ? ` Run: ${install}` : ''}`;
}

/**
 * What to install before the mixer can be compiled, if anything.
 * @returns {string | undefined} words that follow "needs"
 */
export function missingTools(platform = process.platform) {
  if (platform === 'win32') return missingOnWindows();
  if (platform !== 'darwin') return missingOnLinux();
  // A Mac without the tools still has a `c++`, which only opens a dialog.
  if (answers('xcode-select', ['-p'])) return undefined;
  return "Apple's Command Line Tools. Install them with: xcode-select --install";
}

/** Ends this process unless the mixer can be compiled. */
export function requireToolchain() {
  const missing = missingTools();
  if (!missing) return;
  console.error(`To compile its mixer, QRt needs ${missing}`);
  process.exit(1);
}
