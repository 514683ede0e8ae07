// Checks the C++: its floors, and its layout by clang-format. `--write` mends the layout.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, ROOT, run } from './steps.js';

/** A file includes only from its own folder, and from the floors below. */
const FLOORS = [
  ['base'],
  ['io', 'kernels'],
  ['dsp', 'scsi'],
  ['plan'],
  ['resample'],
  ['stretch', 'effects'],
  ['mix'],
  ['audio'],
  ['bindings'],
];
const floorOf = (/** @type {string} */ folder) => FLOORS.findIndex((each) => each.includes(folder));

const files = filesUnder(['native', 'test']).filter((file) => /\.(c|cc|h)$/.test(file));
for (const file of files) {
  const [top, own = ''] = file.split(/[\\/]/);
  const text = top === 'native' ? readFileSync(join(ROOT, file), 'utf8') : '';
  for (const [, other = ''] of text.matchAll(/^#include "(\w+)\//gm)) {
    if (other === own || (floorOf(other) >= 0 && floorOf(other) < floorOf(own))) continue;
    console.error(`${file}: ${own} may not include ${other}, which is not on a floor below it`);
    process.exitCode = 1;
  }
}
const mode = process.argv.includes('--write') ? ['-i'] : ['--dry-run', '--Werror'];
run('clang-format', [...mode, ...files]);
