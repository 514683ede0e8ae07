// The npm package, installed as a user would; and the installer's configuration.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { getConfig, validateConfiguration } from 'app-builder-lib/out/util/config/config.js';
import { DebugLogger } from 'builder-util';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installPackages } from '../scripts/packages.js';
import { npmScript } from '../scripts/steps.js';
import { readWav } from './support/audio.js';
import { scratchFolder } from './support/scratch.js';
import { startShell } from './support/shell.js';
import { ffmpeg } from './support/soundfiles.js';
import { lacks, ROOT } from './support/tools.js';

const { folder, at } = scratchFolder();
const run = (args, cwd = folder) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

describe('the package, without its optional dependencies', () => {
  const cli = at('node_modules/qrt/dist/cli/qrt.cjs');
  let paths;
  beforeAll(() => {
    const pack = ['pack', ROOT, '--json', '--ignore-scripts', '--loglevel=error'];
    const packed = Object.values(JSON.parse(run([npmScript(), ...pack])))[0];
    paths = packed.files.map(({ path }) => path);
    writeFileSync(at('package.json'), '{}');
    const flags = ['--omit=optional', '--prefer-offline', '--no-audit'];
    expect(installPackages(folder, ['install', at(packed.filename), ...flags])).toBe(true);
  }, 300_000);

  test('holds no source, test or build product', () => {
    expect(
      paths.filter((path) => /^(src|test|e2e)\/|\/build\/|\.(bin|node|png)$/.test(path)),
    ).toEqual([]);
  });

  test('builds its mixer before it opens the workstation', async () => {
    // Optimising is most of the compiler's time.
    const env = { CXXFLAGS: '-O0' };
    const shell = await startShell(['--browser', '--no-open'], { cwd: folder, cli, env });
    onTestFinished(() => shell.stop());
    expect(existsSync(at('node_modules/qrt/native/build/Release/qrt.node'))).toBe(true);
    expect(await (await fetch(shell.url)).text()).toContain('<title>QRt</title>');
  }, 300_000);

  test('renders an example', () => {
    run([cli, 'render', 'node_modules/qrt/examples/album.qrt', '-o', 'album.wav', '--to', '1']);
    expect(readWav(at('album.wav')).channels[0]).toHaveLength(44_100);
  }, 300_000);

  test.each([
    ['flac', 'fLaC'],
    ['mp3', 'LAME'],
    ['ogg', 'vorbis'],
    ['opus', 'OpusHead'],
  ])('finds its %s encoder', (type, mark) => {
    run([cli, 'convert', 'album.wav', `album.${type}`]);
    expect(readFileSync(at(`album.${type}`)).includes(mark)).toBe(true);
  });

  test('is a library with types', () => {
    const source = `import { parseMix, renderSamples, ScriptBuilder } from 'qrt';
      const script = new ScriptBuilder();
      script.playnote({ snd: script.sound('album.wav'), stretch: 2 });
      // @ts-expect-error
      void (() => script.playnote({ snd: 'one' }));
      const frameCount: number = (await renderSamples(await parseMix(script))).frameCount;
      console.log(frameCount);`;
    writeFileSync(at('program.mts'), source);
    run([
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'program.mts',
    ]);
    expect(run(['program.mjs'])).toBe('88200\n');
  });
});

describe('electron-builder', () => {
  test('takes its configuration', async () => {
    const config = await getConfig(ROOT, null, null);
    await validateConfiguration(config, new DebugLogger(false));
    expect(config.fileAssociations.map(({ ext }) => ext)).toEqual(['qrt', 'rt']);
    expect(config.mac).toMatchObject({ identity: '-', hardenedRuntime: false });
    expect(config.toolsets.appimage).toMatch(/^1\./);
    await expect(
      validateConfiguration({ ...config, linux: { targett: 'deb' } }, new DebugLogger(false)),
    ).rejects.toThrow();
  });

  test.skipIf(process.platform !== 'linux' || lacks('ffmpeg'))(
    'unpacks all that the system must open, round a stand-in for Electron',
    () => {
      mkdirSync(at('electron/resources'), { recursive: true });
      writeFileSync(at('electron/electron'), '');
      chmodSync(at('electron/electron'), 0o755);
      const settings = [
        `-c.electronDist=${at('electron')}`,
        `-c.directories.output=${at('release')}`,
      ];
      run(
        [join(ROOT, 'node_modules/electron-builder/cli.js'), '--linux', 'dir', ...settings],
        ROOT,
      );
      const [app] = readdirSync(at('release')).filter((name) => name.endsWith('unpacked'));
      const unpacked = at('release', app, 'resources/app.asar.unpacked');
      expect(existsSync(join(unpacked, 'node_modules/electron'))).toBe(false);

      ffmpeg('-i', join(unpacked, 'examples/sounds/knock.wav'), at('knock.mp3'));
      const program = `const { convert } = await import(process.argv[1]); await convert('knock.mp3', 'knock.wav');`;
      run(['--input-type=module', '-e', program, join(unpacked, 'dist/node/index.js')]);
      expect(readWav(at('knock.wav')).channels[0]).toHaveLength(
        readWav(join(ROOT, 'examples/sounds/knock.wav')).channels[0].length,
      );
    },
    300_000,
  );
});
