import { spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { parseMix, renderSamples } from '../../src/index.ts';
import { split } from './audio.js';
import { CLI, commandEnv } from './tools.js';

/** A folder for one test file, with the ways of using QRt in it. Call at the top level. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'qrt-test-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  process.env.QRT_HOME = join(folder, 'home');
  const mixOf = (text) => parseMix(text, { folder, name: 'test.qrt' });
  return {
    folder,
    at: (...names) => join(folder, ...names),
    mixOf,
    /** Gives the channels. */
    async render(text, options) {
      const { samples, channelCount } = await renderSamples(await mixOf(text), options);
      return split(samples, channelCount);
    },
    qrt: (args, options = {}) =>
      spawnSync(process.execPath, [CLI, ...args], {
        cwd: folder,
        encoding: 'utf8',
        maxBuffer: 1 << 28,
        ...options,
        env: commandEnv(options.env),
      }),
  };
}
