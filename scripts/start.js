// `npm start`: builds what is needed, and opens the workstation. Arguments go on to `qrt`.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './steps.js';

await import('./build.js');

process.chdir(resolve(process.env.INIT_CWD ?? '.'));
if (process.argv.slice(2).every((arg) => arg.startsWith('-'))) {
  process.argv.push(join(ROOT, 'examples/tutorial.qrt'));
}
await import(pathToFileURL(join(ROOT, 'dist/cli/qrt.cjs')).href);
