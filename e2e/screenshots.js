// Retakes the pictures in docs/images. Build first.
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findChromium } from '../scripts/chromium.js';
import { startShell } from '../test/support/shell.js';
import { fakePortAudio, ROOT } from '../test/support/tools.js';

const folder = join(tmpdir(), 'pieces');
mkdirSync(folder);
cpSync(join(ROOT, 'examples'), folder, { recursive: true });
const browser = await chromium.launch({
  executablePath: await findChromium(),
  args: ['--disable-gpu', '--disable-quic'],
});

async function withExample(name, takePictures) {
  const env = { QRT_HOME: join(folder, 'home'), QRT_PORTAUDIO: fakePortAudio() };
  const shell = await startShell([name, '--browser', '--no-open'], { cwd: folder, env });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  try {
    await page.goto(shell.url);
    await takePictures(page, async (tab, picture, waitMs = 700) => {
      if (tab) await page.getByRole('tab', { name: tab }).click();
      await page.waitForTimeout(waitMs);
      await page.screenshot({ path: join(ROOT, 'docs/images', `${picture}.png`) });
    });
  } finally {
    await shell.stop();
  }
}

try {
  await withExample('lanterns.qrt', async (page, take) => {
    await page.getByRole('button', { name: 'Play', exact: true }).click();
    await take('Main', 'main', 4000);
    await take('Track Control', 'track-control', 5500);
    await take('Track Map', 'track-map', 2000);
  });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
