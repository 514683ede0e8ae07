import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addonFor, nodeFor } from '../../scripts/cross.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI, commandEnv, lacks } from '../support/tools.js';
import { differenceOf, example, ROUNDING_PEAK_DB, STRETCH_RMS_DB, STRETCHED } from './pieces.js';

const { at, qrt } = scratchFolder();
writeFileSync(at('stretched.qrt'), STRETCHED);

function emulate(...command) {
  const { status, stdout, stderr } = spawnSync(
    'qemu-aarch64',
    ['-L', '/usr/aarch64-linux-gnu', ...command],
    { encoding: 'utf8', env: commandEnv({ QRT_ADDON: addonFor('arm64') }), timeout: 170_000 },
  );
  expect(status, stderr).toBe(0);
  return stdout;
}

describe.skipIf(lacks('qemu-aarch64', 'sox'))('on ARM64', () => {
  test('the kernels pass their check', () => {
    expect(emulate(join(addonFor('arm64'), '../kernel-check'))).toBe('neon\nportable\n');
  });

  test.each([
    ['the tutorial', example('tutorial.qrt'), 'peak', ROUNDING_PEAK_DB],
    ['a stretched note', at('stretched.qrt'), 'rms', STRETCH_RMS_DB],
  ])('%s renders as it does here', (_, script, measure, limit) => {
    expect(qrt(['render', script, '-o', at('here.wav')]).status).toBe(0);
    emulate(nodeFor('arm64'), CLI, 'render', script, '-o', at('there.wav'));
    expect(differenceOf(at('there.wav'), at('here.wav'))[measure]).toBeLessThan(limit);
  });
});
