// The windows with 10,000 notes, in Chromium, and a fader's way to a virtual sound card.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { findChromium } from '../../scripts/chromium.js';
import { signal, writeWav } from '../support/audio.js';
import { startShell } from '../support/shell.js';
import { lacks } from '../support/tools.js';
import { CARD_TOOLS, startVirtualCard } from '../support/virtual-card.js';
import { printTable, quantile, RATE, randomNumbers, writeNoise } from './measure.js';

function row(name, milliseconds) {
  return [name, ...[0.5, 0.95, 1].map((share) => `${quantile(milliseconds, share).toFixed(1)} ms`)];
}

async function withPage(browser, folder, script, env, use) {
  writeFileSync(join(folder, 'piece.qrt'), script);
  const shell = await startShell(['piece.qrt', '--browser', '--no-open'], { cwd: folder, env });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  try {
    await page.goto(shell.url);
    return await use(page);
  } finally {
    await page.close();
    await shell.stop('SIGKILL');
  }
}

/** Chromium's own count of script time, for each turn of the wheel and the frame it causes. */
async function scriptTimesOfWheel(page, wheels) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const scriptMs = async () => {
    const { metrics } = await session.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'ScriptDuration').value;
  };
  const times = [];
  for (const [x, y] of wheels) {
    const before = await scriptMs();
    await page.mouse.wheel(x, y);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    times.push((await scriptMs()) - before);
  }
  return times;
}

async function measureMap(page) {
  await page.getByRole('tab', { name: 'Track Map' }).click();
  const map = page.getByRole('application', { name: 'Track map' });
  await sleep(1500);
  await map.hover({ position: { x: 500, y: 10 } });
  const turns = (count, x, y) => Array(count).fill([x, y]);
  const zooms = [...turns(40, 0, -60), ...turns(40, 0, 60), ...turns(25, 0, -60)];
  return [
    row('zooming the map, script a frame', await scriptTimesOfWheel(page, zooms)),
    row('scrolling the map, script a frame', await scriptTimesOfWheel(page, turns(80, 60, 0))),
  ];
}

async function measureTyping(page) {
  await page.getByRole('tab', { name: 'Playnote Editor' }).click();
  await page.getByText('playnote').nth(8).click();
  await page.keyboard.press('End');
  await page.evaluate(() => {
    window.delays = [];
    const record = ({ timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp)));
    addEventListener('keydown', record, true);
  });
  await page.keyboard.type(' // typed at an ordinary speed, a key every 120 ms', { delay: 120 });
  return row('from a keystroke to its frame', await page.evaluate(() => window.delays));
}

/** From the key that moves a fader to the first changed frame in the card's recording. */
async function measureFader(page, card) {
  await page.getByRole('tab', { name: 'Track Control' }).click();
  await page.getByRole('button', { name: 'Play', exact: true }).click();
  await page.getByRole('slider').first().focus();
  await sleep(2500);
  const pressFrames = [];
  const samples = await card.record(async (frameCount) => {
    for (let press = 0; press < 20; press++) {
      pressFrames.push(frameCount());
      await page.keyboard.press('ArrowDown');
      await sleep(400);
    }
  }, 5);
  const delayFrames = (first) =>
    samples
      .subarray(2 * first)
      .findIndex((value, at) => at % 2 === 0 && value !== samples[2 * first]) / 2;
  const delays = pressFrames.map((first) => (1000 * delayFrames(first)) / RATE);
  return row('from a fader to the sound card', delays);
}

export default async function measureWindows(folder) {
  const random = randomNumbers();
  writeNoise(join(folder, 'noise.wav'), 60);
  writeWav(join(folder, 'steady.wav'), [signal(30 * RATE, () => 0.5)], { bits: '16' });
  const notes = Array.from({ length: 10_000 }, (_, index) => {
    const place = `track=${(index % 16) + 1}, at=${(index * 0.36).toFixed(2)}`;
    const source = `skip=${(50 * random()).toFixed(2)}, dur=${(1 + 4 * random()).toFixed(2)}`;
    return `playnote(snd=1, ${place}, ${source}, amp(0,0,1,1,4,0))`;
  });
  const browser = await chromium.launch({
    executablePath: await findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  const script = ['sound(1, "noise.wav")', ...notes].join('\n');
  const rows = await withPage(
    browser,
    folder,
    script,
    { QRT_HOME: join(folder, 'a') },
    async (page) => [...(await measureMap(page)), await measureTyping(page)],
  );
  if (!lacks(...CARD_TOOLS)) {
    const card = await startVirtualCard(folder);
    const steady = 'sound(1, "steady.wav")\nplaynote(snd=1)';
    rows.push(
      await withPage(browser, folder, steady, card.env, (page) => measureFader(page, card)),
    );
    await card.stop();
  }
  await browser.close();
  printTable(['what', 'median', '95th percentile', 'worst'], rows);
}
