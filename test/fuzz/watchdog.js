// A thread that names the case which hangs or runs away with memory, and ends the run.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const { name, seed } = workerData;
const STUCK_MS = 45_000;
const MOST_BYTES = 2 * 2 ** 30;
let last = { seed: 0, time: Date.now() };

setInterval(() => {
  if (seed[0] !== last.seed) last = { seed: seed[0], time: Date.now() };
  const isStuck = Date.now() - last.time > STUCK_MS;
  if (!isStuck && process.memoryUsage.rss() < MOST_BYTES) return;
  writeSync(1, `${name}, seed ${seed[0]}: ${isStuck ? 'it hangs' : 'it takes over 2 GB'}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 250);
