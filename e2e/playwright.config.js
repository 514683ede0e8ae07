import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from '@playwright/test';
import { onPath, ROOT } from '../test/support/tools.js';

// Tests never download Electron. Once `qrt` or `npx install-electron` has, they run in it too.
const hasElectron = existsSync(join(ROOT, 'node_modules/electron/path.txt'));

export default defineConfig({
  outputDir: join(ROOT, 'test-results'),
  reporter: 'dot',
  workers: 2,
  fullyParallel: true,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  use: {
    viewport: { width: 1280, height: 800 },
    actionTimeout: 10_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: process.env.QRT_CHROMIUM ?? onPath('chromium'),
      args: ['--disable-gpu', '--disable-quic'],
    },
  },
  projects: [
    { name: 'browser' },
    ...(hasElectron ? [{ name: 'electron', grepInvert: /@browser/ }] : []),
  ],
});
