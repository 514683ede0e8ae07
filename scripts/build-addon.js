// Compiles the addon. Its interface is Node-API, so one build serves Node and Electron alike.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { npmScript, ROOT, run, whenChanged } from './steps.js';

function compile() {
  const nodeGyp =
    process.env.npm_config_node_gyp ??
    join(dirname(npmScript()), '../node_modules/node-gyp/bin/node-gyp.js');
  // Headers that came with this Node save a download.
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, 'include/node/node_api.h'));
  const args = ['configure', 'build', '--jobs=max', '--loglevel=error'];
  run(process.execPath, [nodeGyp, ...args, ...(hasHeaders ? [`--nodedir=${prefix}`] : [])], {
    cwd: join(ROOT, 'native'),
    env: { ...process.env, MAKEFLAGS: '-s' },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

whenChanged({
  doing: 'Compiling the mixer',
  inputs: ['native'],
  stamp: 'native/build/.stamp',
  make: compile,
});
