// Checks the layout of the C++ with clang-format; `--write` mends it.
import { filesUnder, run } from './steps.js';

const files = filesUnder(['native', 'test']).filter((file) => /\.(c|cc|h)$/.test(file));
const mode = process.argv.includes('--write') ? ['-i'] : ['--dry-run', '--Werror'];
run('clang-format', [...mode, ...files]);
