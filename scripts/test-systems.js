// `npm run test:systems`: the built command in Windows' Node under Wine, and in ARM64 Node under qemu.
import { crossCompile, nodeFor } from './cross.js';
import { run } from './steps.js';

await import('./build.js');
for (const system of /** @type {const} */ (['windows', 'arm64'])) {
  nodeFor(system);
  await crossCompile(system);
}
run(process.execPath, [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/systems/vitest.config.js',
  ...process.argv.slice(2),
]);
