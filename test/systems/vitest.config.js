import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/systems/*.test.js'],
    globalSetup: 'test/systems/wine-prefix.js',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The files share one Wine, and one of them plays in real time.
    maxWorkers: 1,
  },
});
