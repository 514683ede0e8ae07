import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const REAL_TIME = 'test/**/*.realtime.test.js';
// These install, package or compile, or go through whole discs and songs.
const SLOW = 'test/{installing,packaging,toolchain,cd/rip,cd/mac,projects/midi-songs}.test.js';
const common = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  setupFiles: 'test/support/seed.js',
  // Bundled once, it spares every test file the loading of its many modules.
  deps: { optimizer: { ssr: { enabled: true, include: ['chevrotain'] } } },
};

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    projects: [
      {
        test: {
          ...common,
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: [REAL_TIME, SLOW, 'test/systems/**'],
          maxWorkers: '100%',
        },
      },
      { test: { ...common, name: 'slow', include: [SLOW] } },
      // These play in real time, so they have the machine to themselves.
      {
        test: {
          ...common,
          name: 'real time',
          include: [REAL_TIME],
          maxWorkers: 1,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
