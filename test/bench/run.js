// `npm run bench [suite…]` prints Markdown tables. It asserts nothing about time.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { withSource } from '../support/import-source.js';

const SUITES = [
  'peers',
  'opening',
  'codecs',
  'realtime',
  'scaling',
  'stretch',
  'ripping',
  'importing',
  'windows',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
// This one takes half an hour, so it runs only when named.
const KNOWN = ['endurance', ...SUITES];
if (!chosen.every((name) => KNOWN.includes(name))) {
  console.error(`The suites are: ${KNOWN.join(', ')}`);
  process.exit(2);
}

// Node would read these certificates at every start, which takes longer than starting QRt.
delete process.env.NODE_EXTRA_CA_CERTS;

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
// PortAudio is loaded once a process, so the suites that use its stand-in must not follow the card.
for (const name of KNOWN.filter((each) => chosen.includes(each))) {
  const folder = mkdtempSync(join(tmpdir(), 'qrt-bench-'));
  process.env.QRT_HOME = join(folder, 'home');
  try {
    console.log(`\n## ${name}`);
    await withSource(`/test/bench/${name}.js`, (suite) => suite.default(folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
