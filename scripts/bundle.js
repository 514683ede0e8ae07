// Makes `dist`: the Node programs, Electron's preload, the page, and the library's types.
// Packages are bundled in, because loading them file by file would double the start-up time.
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { ROOT, run } from './steps.js';

const DIST = join(ROOT, 'dist');
// Of the packages that are bundled in.
const LICENCES = { fileName: 'LICENSES.md' };
const NOT_BUNDLED = ['electron', 'bufferutil', 'utf-8-validate'];
// These stay packages of their own, under their own licences, and load only when needed.
const CODECS = /^(@audio\/|(libflacjs|opusscript|wasm-media-encoders)$)/;

/**
 * @param {Record<string, string>} input
 * @param {string} folder
 * @param {'es' | 'cjs'} format
 */
function bundleForNode(input, folder, format) {
  const extension = format === 'es' ? 'js' : 'cjs';
  return build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    ssr: { noExternal: true, external: NOT_BUNDLED },
    build: {
      ssr: true,
      license: LICENCES,
      target: 'node20',
      outDir: join(DIST, folder),
      rolldownOptions: {
        input,
        external: CODECS,
        output: {
          format,
          // ASCII takes half the memory, and needs no decoding. Names stay, for stack traces.
          minify: format === 'cjs' && { mangle: false, codegen: { asciiOnly: true } },
          entryFileNames: `[name].${extension}`,
          chunkFileNames: `[name]-[hash].${extension}`,
        },
      },
    },
  });
}

rmSync(DIST, { recursive: true, force: true });
await bundleForNode(
  {
    index: 'src/index.ts',
    electron: 'src/main/electron/main.ts',
    'encode-worker': 'src/soundfile/encoding/encode-worker.ts',
    'block-worker': 'src/soundfile/decoding/block-worker.ts',
  },
  'node',
  'es',
);
// Node starts sooner without its loader of ES modules.
await bundleForNode({ qrt: 'src/cli/launcher.ts', main: 'src/cli/main.ts' }, 'cli', 'cjs');
chmodSync(join(DIST, 'cli/qrt.cjs'), 0o755);
// A sandboxed preload must be one CommonJS file.
await bundleForNode({ preload: 'src/main/electron/preload.ts' }, 'preload', 'cjs');

await build({
  root: join(ROOT, 'src/renderer'),
  base: './',
  configFile: false,
  logLevel: 'warn',
  build: {
    outDir: join(DIST, 'renderer'),
    emptyOutDir: true,
    license: LICENCES,
    chunkSizeWarningLimit: 2000,
    // The content security policy allows no data: fonts.
    assetsInlineLimit: 0,
    rolldownOptions: {
      // The Emacs keymap marks the calls that bind its keys as pure, so they would be dropped.
      treeshake: { annotations: false },
      onLog: (level, log, report) => {
        if (log.code !== 'MODULE_LEVEL_DIRECTIVE') report(level, log);
      },
    },
  },
});

run(process.execPath, [
  join(ROOT, 'node_modules/typescript/bin/tsc'),
  '--project',
  'scripts/tsconfig.types.json',
]);
