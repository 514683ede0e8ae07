// `npm run test:sanitize`: the native code's tests, on addons built with GCC's sanitizers. Linux only.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compileAddon } from './addon.js';
import { ROOT, run } from './steps.js';

await import('./build.js');

const inEngine = (/** @type {string[]} */ ...names) => names.map((name) => `test/engine/${name}`);
const THREADED = [
  ...inEngine('render-file', 'playback', 'peaks', 'effects', 'all-channels', 'binaural'),
  'test/faults/playing',
  'test/soundfile/blocks',
  'test/soundfile/threads',
];
const SHAPING = inEngine('filters', 'reverb', 'ceiling', 'loops');
const MIXING = inEngine('mixing', 'resampling', 'stretch', 'speakers', 'loudness');
const SCSI = ['test/cd/peers', '--testNamePattern=our own SG_IO'];

// Left out are tests that would measure the sanitizer's own memory, or put a sound server under it.
const BUILDS = [
  {
    name: 'asan',
    flags: '-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all',
    selections: [[...THREADED, ...MIXING, ...SHAPING, 'test/soundfile/writing', 'test/fuzz'], SCSI],
  },
  {
    name: 'tsan',
    flags: '-fsanitize=thread',
    // It slows the mixer greatly, so it gets only the tests in which threads meet.
    selections: [
      THREADED,
      [...MIXING, ...SHAPING, '--testNamePattern=for any thread|threads and blocks'],
      SCSI,
    ],
  },
];

for (const { name, flags, selections } of BUILDS) {
  const folder = join(ROOT, 'node_modules/.cache/qrt', name);
  const reports = join(folder, 'reports');
  const filter = (/** @type {string} */ path) => path !== join(ROOT, 'native/build');
  cpSync(join(ROOT, 'native'), folder, { recursive: true, preserveTimestamps: true, filter });
  rmSync(reports, { recursive: true, force: true });
  mkdirSync(reports);
  compileAddon(folder, { CXXFLAGS: `${flags} -g1 -O1 -D_GLIBCXX_ASSERTIONS`, LDFLAGS: flags });

  const libraries = [`lib${name}.so`, 'libstdc++.so'].map((library) =>
    execFileSync('c++', [`-print-file-name=${library}`], { encoding: 'utf8' }).trim(),
  );
  const log = `log_path=${join(reports, 'report')}`;
  const env = {
    ...process.env,
    QRT_ADDON: join(folder, 'build/Release/qrt.node'),
    LD_PRELOAD: libraries.join(' '),
    // Node itself is not instrumented, and does not free everything as it exits.
    ASAN_OPTIONS: `${log}:detect_leaks=0`,
    UBSAN_OPTIONS: `${log}:print_stacktrace=1`,
    TSAN_OPTIONS: `${log}:ignore_noninstrumented_modules=1`,
  };
  const showReports = () =>
    readdirSync(reports).map((file) => console.error(readFileSync(join(reports, file), 'utf8')));
  process.on('exit', showReports);
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/vitest.config.js'];
  vitest.push('--reporter=dot', '--testTimeout=600000');
  for (const selection of selections) run(process.execPath, [...vitest, ...selection], { env });
  if (readdirSync(reports).length > 0) process.exit(1);
}
