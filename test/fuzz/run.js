// `npm run fuzz [SECONDS [SEED [TARGET…]]]` feeds damaged input to each parser in turn.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withSource } from '../support/import-source.js';

const [seconds = 60, firstSeed = 1, ...chosen] = process.argv.slice(2);
const SLOW_MS = 2000;
const folder = mkdtempSync(join(tmpdir(), 'qrt-fuzz-'));
process.env.QRT_HOME = join(folder, 'home');
process.env.QRT_CACHE_MB = '1';

await withSource('/test/fuzz/targets.js', async ({ makeTargets }) => {
  for (const [name, attempt] of Object.entries(await makeTargets(folder))) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    const faults = new Set();
    let seed = Number(firstSeed);
    for (const end = Date.now() + seconds * 1000; Date.now() < end; seed++) {
      const start = Date.now();
      const error = await attempt(seed).catch((thrown) => thrown);
      const fault = error?.stack.split('\n').slice(0, 4).join('\n');
      if (fault && !faults.has(error.message)) console.log(`${name}, seed ${seed}: ${fault}`);
      if (fault) faults.add(error.message);
      if (Date.now() - start > SLOW_MS)
        console.log(`${name}, seed ${seed}: ${Date.now() - start} ms`);
    }
    console.log(`${name}: ${seed - firstSeed} cases, ${faults.size} faults`);
    if (faults.size > 0) process.exitCode = 1;
  }
});
rmSync(folder, { recursive: true });
