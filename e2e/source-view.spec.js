import { readFileSync, writeFileSync } from 'node:fs';
import { noise, signal, WaveFile, writeWav } from '../test/support/audio.js';
import { expect, test } from './support/workstation.js';

const RATE = 44100;
const SETUP = 'sound(1, "take.wav")\nsound(2, "quarter.wav")\n';
/** Eight seconds, each of one value: 0.1, 0.2 and so on. */
const STAIRS = signal(8 * RATE, (frame) => (1 + Math.floor(frame / RATE)) / 10);

/** Opens an eight-second sound from the table, and gives the means to point at it. */
async function openSource(qrt, samples, { lines = '', cues = [] } = {}) {
  writeWav(qrt.at('take.wav'), [samples]);
  if (cues.length > 0) {
    const file = new WaveFile(readFileSync(qrt.at('take.wav')));
    for (const seconds of cues)
      file.setCuePoint({ position: 1000 * seconds, label: `at ${seconds}` });
    writeFileSync(qrt.at('take.wav'), file.toBuffer());
  }
  const page = await qrt.open(lines, SETUP);
  await page.getByRole('cell', { name: 'take.wav' }).hover();
  await qrt.button('Open in Source View').click();
  const picture = page.getByRole('application', { name: 'Source' });
  const at = async (seconds, share = 0.5) => {
    const { x, y, width, height } = await picture.boundingBox();
    return [x + (width * seconds) / 8, y + height * share];
  };
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 4 });
    await page.mouse.move(...to);
    await page.mouse.up();
  };
  /** How far from the bottom of the sound's picture a column is brightest, from 0 to 1. */
  const brightestAt = (share) =>
    picture.locator('canvas').evaluate((canvas, across) => {
      const height = canvas.height - 28;
      const { data } = canvas.getContext('2d').getImageData(canvas.width * across, 18, 1, height);
      const sums = Array.from({ length: height }, (_, y) => data[4 * y] + data[4 * y + 1]);
      const most = Math.max(...sums);
      return 1 - (sums.indexOf(most) + sums.lastIndexOf(most) + 1) / 2 / height;
    }, share);
  return { page, picture, at, drag, brightestAt };
}

async function typeRange(qrt, start, end) {
  await qrt.fill('Range start', String(start));
  await qrt.fill('Range end', String(end));
}

/** Saves, and gives the numbers on each playnote line. */
async function savedNotes(qrt) {
  await qrt.page.keyboard.press('ControlOrMeta+s');
  const lines = readFileSync(qrt.at('piece.qrt'), 'utf8').match(/^playnote.*/gm) ?? [];
  return lines.map((line) => ({
    at: 0,
    skip: 0,
    ...Object.fromEntries(
      [...line.matchAll(/(\w+)=([\d.]+)/g)].map(([, name, value]) => [name, Number(value)]),
    ),
  }));
}

const expectNotes = (qrt, notes) => expect.poll(() => savedNotes(qrt)).toMatchObject(notes);
const near = (seconds) => expect.closeTo(seconds, 1);

test('a range snaps to cues, its edge is moved, and it is inserted @quick', async ({ qrt }) => {
  const { at, drag } = await openSource(qrt, STAIRS, { cues: [2, 3.5, 6] });
  await drag(await at(3.52), await at(1.98));
  await qrt.button('Insert at Cursor').click();
  await drag(await at(3.51), await at(6.02));
  await qrt.page.keyboard.press('Enter');
  await expectNotes(qrt, [
    { snd: 1, track: 1, at: 0, skip: 2, end: 3.5 },
    { snd: 1, track: 1, at: 1.5, skip: 2, end: 6 },
  ]);
});

test('a range is dragged onto the map', async ({ qrt }) => {
  const { page, at, drag } = await openSource(qrt, STAIRS);
  await typeRange(qrt, 1, 3);
  const map = await page.getByRole('application', { name: 'Track map' }).boundingBox();
  await drag(await at(2), [map.x + 200, map.y + 50]);
  await expectNotes(qrt, [{ snd: 1, skip: 1, end: 3 }]);
  expect((await savedNotes(qrt))[0].at).toBeGreaterThan(0);
});

test('it plays from anywhere, and loops a range until it is closed', async ({ qrt }) => {
  const { page, at } = await openSource(qrt, STAIRS);
  const values = () =>
    [...qrt.heard()[0]]
      .filter((value, frame, all) => value > 0.05 && value === all[frame - 100])
      .map((value) => Number((value * 10).toFixed(2)))
      .filter((step, place, steps) => step !== steps[place - 1]);
  await page.mouse.dblclick(...(await at(6.5)));
  await expect.poll(values).toEqual([7, 8]);
  await expect(qrt.button('Play the source')).toBeVisible();

  await typeRange(qrt, 1.9, 2.1);
  await qrt.button('Repeat the range').click();
  await page.mouse.click(...(await at(5)));
  await page.keyboard.press('Space');
  await expect.poll(() => values().slice(0, 5)).toEqual([2, 3, 2, 3, 2]);
  await qrt.button('Close the source view').click();
  await expect(qrt.button('Stop')).toBeDisabled();
});

test('a part that a note uses is selected by a click, and each row keeps its range', async ({
  qrt,
}) => {
  const lines = 'playnote(snd=1, at=20, skip=4.25, dur=1.5)\n';
  const { page, at } = await openSource(qrt, STAIRS, { lines });
  await page.mouse.click(...(await at(5, 0.98)));
  await qrt.button('Next sound').click();
  await qrt.button('Insert at Cursor').click();
  await page.getByLabel('Sound shown').selectOption('1');
  await qrt.button('Insert at Cursor').click();
  await expectNotes(qrt, [{ at: 20 }, { snd: 2, skip: 0 }, { snd: 1, skip: 4.25, end: 5.75 }]);
});

test('the zoom reaches single samples', async ({ qrt }) => {
  const spike = signal(8 * RATE, (frame) => (frame === 3 * RATE ? 0.5 : 0));
  const { page, at, drag, brightestAt } = await openSource(qrt, spike);
  await typeRange(qrt, 2.9999, 3.0001);
  await qrt.button('Show the range').click();
  // Now 24 frames are shown, with the spike in the middle: three frames to a "second" of `at`.
  await expect.poll(() => brightestAt(0.5)).toBeCloseTo(0.74, 1);
  await page.mouse.click(...(await at(1)));
  await drag(await at(4), await at(4 + 1 / 3));
  await page.keyboard.press('Enter');
  await expectNotes(qrt, [{ skip: 3, end: Number((3 + 1 / RATE).toFixed(5)) }]);
});

test('the spectrogram shows each tone at its height', async ({ qrt }) => {
  const tones = signal(
    8 * RATE,
    (frame) => 0.5 * Math.sin((2 * Math.PI * (frame < 4 * RATE ? 500 : 5000) * frame) / RATE),
  );
  const { page, brightestAt } = await openSource(qrt, tones);
  await page.getByLabel('Spectrogram').check();
  const heightOf = (hertz) => Math.log(hertz / 40) / Math.log(RATE / 2 / 40);
  await expect.poll(() => brightestAt(0.25)).toBeCloseTo(heightOf(500), 1.5);
  await expect.poll(() => brightestAt(0.75)).toBeCloseTo(heightOf(5000), 1.5);
});

test('a range is sliced at its attacks into notes that abut, as one undo step', async ({ qrt }) => {
  const hits = { 1: 0.8, 2: 0.8, 3: 0.025, 4: 0.8, 6: 0.8 };
  const hiss = noise(8 * RATE, 2, 1);
  const drums = hiss.map(
    (value, frame) =>
      value *
      (0.005 + (hits[Math.floor(frame / RATE)] ?? 0) * Math.exp((-30 * (frame % RATE)) / RATE)),
  );
  const { page } = await openSource(qrt, drums);
  await typeRange(qrt, 1.5, 5);
  await qrt.button('Slice').click();
  await expect(page.getByLabel('Slices')).toHaveText('4 slices');
  await page.getByLabel('Sensitivity').fill('10');
  await expect(page.getByLabel('Slices')).toHaveText('3 slices');
  await qrt.button('Insert at Cursor').click();
  await expectNotes(qrt, [
    { track: 1, at: 0, skip: 1.5, end: near(2) },
    { track: 1, at: near(0.5), skip: near(2), end: near(4) },
    { track: 1, at: near(2.5), skip: near(4), end: 5 },
  ]);
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript('', SETUP);
});
