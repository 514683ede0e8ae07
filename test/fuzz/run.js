// `npm run fuzz [SECONDS [SEED [TARGET…]]]` feeds damaged input to each parser in turn.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { withSource } from '../support/import-source.js';

const [seconds = 60, firstSeed = 1, ...chosen] = process.argv.slice(2);
const SLOW_CPU_MS = 2000;
const folder = mkdtempSync(join(tmpdir(), 'qrt-fuzz-'));
process.env.QRT_HOME = join(folder, 'home');
process.env.QRT_CACHE_MB = '1';

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return Math.round((user + system) / 1000);
}

async function fuzz(name, attempt) {
  const seed = new Int32Array(new SharedArrayBuffer(4)).fill(Number(firstSeed));
  const watchdog = new Worker(new URL('watchdog.js', import.meta.url), {
    workerData: { name, seed },
  });
  const [faults, firstMs] = [new Set(), cpuMs()];
  const say = (text) => console.log(`${name}, seed ${seed[0]}: ${text}`);
  for (const end = Date.now() + seconds * 1000; Date.now() < end; seed[0]++) {
    const startMs = cpuMs();
    await attempt(seed[0]).catch((error) => {
      const kind = String(error).replace(/\d+/g, '');
      if (!faults.has(kind)) say((error.cause ?? error).stack?.split('\n', 5).join('\n') ?? kind);
      faults.add(kind);
    });
    if (cpuMs() - startMs > SLOW_CPU_MS) say(`${cpuMs() - startMs} ms`);
  }
  await watchdog.terminate();
  const cost = `${((cpuMs() - firstMs) / 1000).toFixed(1)} s of processor time`;
  console.log(`${name}: ${seed[0] - firstSeed} cases, ${faults.size} faults, ${cost}`);
  if (faults.size > 0) process.exitCode = 1;
}

await withSource('/test/fuzz/targets.js', async ({ makeTargets }) => {
  for (const [name, attempt] of Object.entries((await makeTargets(folder)).targets)) {
    if (chosen.length === 0 || chosen.includes(name)) await fuzz(name, attempt);
  }
});
rmSync(folder, { recursive: true });
