// The windows with 10,000 and 100,000 notes, in Chromium, and a fader's way to a virtual sound card.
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
    row('10,000 notes: zooming the map, script a frame', await scriptTimesOfWheel(page, zooms)),
    row(
      '10,000 notes: scrolling the map, script a frame',
      await scriptTimesOfWheel(page, turns(80, 60, 0)),
    ),
  ];
}

/** Gives, for each such event that `act` causes, the time to the end of a later frame. */
async function frameDelays(page, type, frameCount, act) {
  await page.evaluate(
    ([type, frameCount]) => {
      window.delays = [];
      window.record = async ({ timeStamp }) => {
        for (let frame = 0; frame < frameCount; frame++) await new Promise(requestAnimationFrame);
        setTimeout(() => delays.push(performance.now() - timeStamp));
      };
      addEventListener(type, record, true);
    },
    [type, frameCount],
  );
  await act();
  await sleep(500);
  return page.evaluate((type) => {
    removeEventListener(type, record, true);
    return delays;
  }, type);
}

/** Near the top of the script, which is the worst place: every later line moves. */
async function measureTyping(page, size) {
  await page.locator('.cm-line', { hasText: 'playnote' }).nth(2).click();
  await page.keyboard.press('End');
  const delays = await frameDelays(page, 'keydown', 1, () =>
    page.keyboard.type(' // typed at an ordinary speed, a key every 120 ms', { delay: 120 }),
  );
  return row(`${size}: from a keystroke to its frame`, delays);
}

/** Takes the long note of track 1 to and fro. */
async function measureDrags(page, size) {
  const box = await page.getByRole('application', { name: 'Track map' }).boundingBox();
  const lane = await page.locator('.track-head').first().boundingBox();
  const [x, y] = [box.x + box.width / 4, lane.y + lane.height / 2];
  const line = page.locator('.cm-line', { hasText: 'playnote' }).first();
  const delays = await frameDelays(page, 'pointerup', 1, async () => {
    for (let drag = 0; drag < 20; drag++) {
      const before = await line.textContent();
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + (drag % 2 ? -20 : 21), y, { steps: 3 });
      await page.mouse.up();
      await sleep(300);
      if ((await line.textContent()) === before) throw new Error('the drag moved nothing');
    }
  });
  return row(`${size}: from the end of a drag to its frame`, delays);
}

/** From each key to the first changed frame in the card's recording of a steady sound. */
async function soundDelays(page, card, keys) {
  const pressFrames = [];
  const samples = await card.record(async (frameCount) => {
    for (const key of keys) {
      pressFrames.push(frameCount());
      await page.keyboard.press(key);
      await sleep(400);
    }
  }, 5);
  const delayFrames = (first) =>
    samples
      .subarray(2 * first)
      .findIndex((value, at) => at % 2 === 0 && value !== samples[2 * first]) / 2;
  const delays = pressFrames.map((first) => (1000 * delayFrames(first)) / RATE);
  if (delays.some((delay) => delay < 0)) throw new Error('a key changed nothing in the sound');
  return delays;
}

/** Changes the last digit of the steady note's gain, which ends its line but for a bracket. */
async function measureEditing(page, card, size) {
  await page.getByRole('button', { name: 'Play', exact: true }).click();
  await page.locator('.cm-line', { hasText: 'snd=2' }).click();
  await page.keyboard.press('End');
  await page.keyboard.press('ArrowLeft');
  await sleep(2500);
  const keys = Array(10).fill(['5', 'Backspace']).flat();
  return row(`${size}: from a keystroke to the sound card`, await soundDelays(page, card, keys));
}

async function measureFader(page, card) {
  await page.getByRole('tab', { name: 'Track Control' }).click();
  await page.getByRole('button', { name: 'Play', exact: true }).click();
  await page.getByRole('slider', { name: /^Track 1 left/i }).focus();
  await sleep(2500);
  const keys = Array(20).fill('ArrowDown');
  return row('from a fader to the sound card', await soundDelays(page, card, keys));
}

export default async function measureWindows(folder) {
  const random = randomNumbers();
  writeNoise(join(folder, 'noise.wav'), 60);
  writeWav(join(folder, 'steady.wav'), [signal(30 * RATE, () => 0.5)], { bits: '16' });
  writeWav(join(folder, 'silence.wav'), [signal(60 * RATE, () => 0)], { bits: '16' });
  const notes = (length, firstTrack) =>
    Array.from({ length }, (_, index) => {
      const place = `track=${(index % 16) + firstTrack}, at=${(index * 0.36).toFixed(2)}`;
      const source = `skip=${(50 * random()).toFixed(2)}, dur=${(1 + 4 * random()).toFixed(2)}`;
      return `playnote(snd=1, ${place}, ${source}, amp(0,0,1,1,4,0))`;
    });
  const browser = await chromium.launch({
    executablePath: await findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  const card = lacks(...CARD_TOOLS) ? undefined : await startVirtualCard(folder);
  const script = ['sound(1, "noise.wav")', ...notes(10_000, 1)].join('\n');
  const rows = await withPage(browser, folder, script, { QRT_HOME: join(folder, 'a') }, measureMap);

  // The many notes are silent, so that the card hears only the steady one change.
  const large = [
    'sound(1, "silence.wav")',
    'sound(2, "steady.wav")',
    'playnote(snd=1, track=1, at=100, dur=18000, loop=0)',
    'playnote(snd=2, track=18, gain=0.5)',
    ...notes(100_000, 2),
  ].join('\n');
  const env = { ...card?.env, QRT_HOME: join(folder, 'b') };
  await withPage(browser, folder, large, env, async (page) => {
    const size = '100,000 notes';
    await page.getByRole('tab', { name: 'Track Map' }).click();
    await sleep(3000);
    rows.push(await measureTyping(page, size), await measureDrags(page, size));
    if (card) rows.push(await measureEditing(page, card, size));
  });
  if (card) {
    const steady = 'sound(1, "steady.wav")\nplaynote(snd=1)';
    rows.push(
      await withPage(browser, folder, steady, card.env, (page) => measureFader(page, card)),
    );
    await card.stop();
  }
  await browser.close();
  printTable(['what', 'median', '95th percentile', 'worst'], rows);
}
