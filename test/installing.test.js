// Installing from a registry whose connection breaks.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { npmScript } from '../scripts/steps.js';
import { scratchFolder } from './support/scratch.js';
import { ROOT } from './support/tools.js';

const { folder, at } = scratchFolder();
const manifest = { name: 'tiny', version: '1.0.0' };

beforeAll(() => {
  mkdirSync(at('tiny'));
  writeFileSync(at('tiny/package.json'), JSON.stringify(manifest));
  execFileSync(process.execPath, [npmScript(), 'pack', './tiny'], { cwd: folder, stdio: 'pipe' });
});

/** Installs `tiny` into `project`, from a registry that cuts off its first `breaks` replies. */
async function install(project, breaks) {
  let replies = 0;
  const server = createServer((request, response) => {
    const dist = { tarball: `http://${request.headers.host}/tiny.tgz` };
    const body = request.url.endsWith('.tgz')
      ? readFileSync(at('tiny-1.0.0.tgz'))
      : JSON.stringify({ name: 'tiny', versions: { '1.0.0': { ...manifest, dist } } });
    response.writeHead(200, { 'content-length': body.length });
    if (++replies > breaks) response.end(body);
    else response.write(body.slice(0, 9), () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());

  mkdirSync(at(project));
  const program = `import { installPackages } from './scripts/packages.js';
    console.log(installPackages(...JSON.parse(process.argv[1])));`;
  const registry = `--registry=http://127.0.0.1:${server.address().port}`;
  const command = ['install', 'tiny@1.0.0', registry, `--cache=${at(project, 'cache')}`];
  command.push('--no-audit', '--no-update-notifier', '--noproxy=127.0.0.1');
  const args = ['--input-type=module', '-e', program, JSON.stringify([at(project), command])];
  return promisify(execFile)(process.execPath, args, { cwd: ROOT });
}

test('a reply that breaks off is asked for again', async () => {
  const { stdout, stderr } = await install('mended', 1);
  expect(stdout).toBe('true\n');
  expect(stderr).toContain('The connection broke');
  expect(existsSync(at('mended/node_modules/tiny/package.json'))).toBe(true);
});

test('a connection that always breaks ends in failure, with the cause', async () => {
  const { stdout, stderr } = await install('broken', Number.POSITIVE_INFINITY);
  expect(stdout).toBe('false\n');
  expect(stderr).toContain('ECONNRESET');
});
