// `npm run bench [suite…]` prints Markdown tables. It asserts nothing about time.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'vite';
import { ROOT } from '../support/tools.js';

const SUITES = ['peers', 'realtime', 'scaling', 'stretch', 'ripping', 'windows'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
if (!chosen.every((name) => SUITES.includes(name))) {
  console.error(`The suites are: ${SUITES.join(', ')}`);
  process.exit(2);
}

// Node 20 cannot import the TypeScript source by itself.
const server = await createServer({
  root: ROOT,
  configFile: false,
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
// Node would read these certificates at every start, which takes longer than starting QRt.
delete process.env.NODE_EXTRA_CA_CERTS;

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen) {
  const folder = mkdtempSync(join(tmpdir(), 'qrt-bench-'));
  process.env.QRT_HOME = join(folder, 'home');
  try {
    console.log(`\n## ${name}`);
    await (await server.ssrLoadModule(`/test/bench/${name}.js`)).default(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
await server.close();
