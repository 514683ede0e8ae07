// Retakes the pictures in docs/images. Build first.
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findChromium } from '../scripts/chromium.js';
import { startShell } from '../test/support/shell.js';
import { fakePortAudio, ROOT } from '../test/support/tools.js';

/** Where a note of harbour.qrt lies on the fitted map. */
const BASS_NOTE = { x: 290, y: 100 };

const folder = join(tmpdir(), 'pieces');
mkdirSync(folder);
cpSync(join(ROOT, 'examples'), folder, { recursive: true });
const browser = await chromium.launch({
  executablePath: await findChromium(),
  args: ['--disable-gpu', '--disable-quic'],
});

async function withExample(name, takePictures) {
  const env = {
    QRT_HOME: join(folder, 'home'),
    QRT_PORTAUDIO: fakePortAudio(),
    FAKE_AUDIO_NAME: 'System default',
  };
  const shell = await startShell([name, '--browser', '--no-open'], { cwd: folder, env });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  try {
    await page.goto(shell.url);
    await takePictures(page, async (tab, picture, waitMs = 700) => {
      if (tab) await page.getByRole('tab', { name: tab }).click();
      await page.waitForTimeout(waitMs);
      if (await page.getByRole('contentinfo').getByText('dropout').count())
        throw new Error(`A dropout's warning would be in ${picture}.png; try on a quieter machine`);
      await page.screenshot({ path: join(ROOT, 'docs/images', `${picture}.png`) });
    });
  } finally {
    await shell.stop();
  }
}

try {
  await withExample('harbour.qrt', async (page, take) => {
    await page.getByRole('tab', { name: 'Track Map' }).click();
    await page.getByRole('button', { name: 'Zoom to fit' }).click();
    const map = page.getByRole('application', { name: 'Track map' });
    await map.click({ position: BASS_NOTE });
    await page.mouse.move(0, 0);
    await take(undefined, 'track-map', 2000);
  });
  await withExample('tutorial.qrt', async (page, take) => {
    await page.getByRole('tab', { name: 'Track Map' }).click();
    await page.getByRole('button', { name: 'Open in Source View' }).click();
    const view = page.getByRole('region', { name: 'Source view' });
    const { x, y, width, height } = await view.boundingBox();
    await page.mouse.move(x + width * 0.2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.42, y + height / 2, { steps: 4 });
    await page.mouse.up();
    await view.getByRole('button', { name: 'Slice', exact: true }).click();
    await page.mouse.move(0, 0);
    await take(undefined, 'source-view', 1500);
  });
  await withExample('harbour.qrt', async (page, take) => {
    const from = page.getByLabel('Play from', { exact: true });
    await from.fill('13');
    await from.press('Enter');
    await page.getByRole('button', { name: 'Play', exact: true }).click();
    await take('Main', 'main', 2500);
    await take('Track Control', 'track-control', 4500);
  });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
