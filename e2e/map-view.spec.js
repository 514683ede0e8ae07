import { writeFileSync } from 'node:fs';
import { trimSilence } from '../test/support/audio.js';
import { openMap, showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const STEP = `timescale=0.25\n${SETUP}`;
const GROUND = [0x16, 0x18, 0x1c];
const brightness = (map, place) => async () => (await map.colourAt(place))[0];

test('Alt with the wheel makes the lanes taller, and keeps the keys from the menu bar', async ({
  qrt,
}) => {
  await qrt.open('playnote(snd=1)');
  const map = await showMap(qrt, 10);
  await qrt.page.evaluate(() =>
    addEventListener('keyup', ({ defaultPrevented }) => {
      window.kept = [...(window.kept ?? []), defaultPrevented];
    }),
  );
  await map.moveTo([2, 1]);
  await qrt.page.keyboard.down('Alt');
  await qrt.page.mouse.wheel(0, -400);
  await expect(qrt.page.locator('.track-head').first()).toHaveCSS('height', '136px');
  await qrt.page.keyboard.up('Alt');
  await qrt.page.keyboard.press('Alt');
  expect(await qrt.page.evaluate(() => window.kept)).toEqual([true, false]);
});

test('a click sets the start and stops, a right click plays there, and the ruler sets a range', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=1, at=10, gain=0.5)', STEP);
  const map = await showMap(qrt, 20);
  await map.click([12, 3], { button: 'right' });
  await qrt.expectToHear(0.25);
  await map.click([1, 3], { button: 'right' });
  await qrt.expectToHear(0.5);
  await map.click([4.5, 3]);
  await expect(qrt.button('Stop')).toBeDisabled();
  await expect(page.getByLabel('Play from')).toHaveValue('0:04.500');
  await map.drag([8, 'ruler'], [6, 'ruler']);
  await expect(page.getByLabel('Play from')).toHaveValue('0:06.000');
  await expect(page.getByLabel('Play to')).toHaveValue('0:08.000');
});

test('Space plays the selected note alone, and the buttons play it or its soundfile', async ({
  qrt,
}) => {
  const page = await qrt.open(
    'playnote(snd=1)\nplaynote(snd=1, track=2, at=10, gain=0.2)\nplaynote(snd=1, track=3, at=10)',
    STEP,
  );
  const map = await showMap(qrt, 20);
  await map.click([19.5, 2]);
  await page.keyboard.press('Space');
  await qrt.expectToHear(0.1);
  await page.keyboard.press('Space');
  await qrt.button('Play the soundfile').click();
  await qrt.expectToHear(0.5);
  await qrt.button('Stop the soundfile').click();
  await qrt.button('Play the note').click({ modifiers: ['Shift'] });
  // Silence alone is not the end, since a busy machine's dropout is silent too.
  await expect.poll(() => trimSilence(qrt.heard()[0]).filter(Boolean).length).toBe(22050);
  await qrt.expectToHear(0);
});

test('bars take the shape of their envelopes, the colour of their gains, and a waveform', async ({
  qrt,
}) => {
  writeFileSync(qrt.at('home/.qrtrc'), 'trackMapSoftColor: navy\ntrackMapLoudColor: Yellow\n');
  await qrt.open('playnote(snd=1, amp(0,1,1,0))\nplaynote(snd=1, track=2, gain=-30dB)');
  const map = await showMap(qrt, 10);
  await expect.poll(() => map.colourAt([1.3, 1, -12])).toEqual([255, 255, 0]);
  expect(await brightness(map, [8.3, 1, -12])()).toBeLessThan(70);
  expect(await map.colourAt([1.3, 2, -12])).toEqual([0, 0, 128]);
  // The sound is a constant half of full scale, which is a line halfway up the bar.
  await expect.poll(brightness(map, [1.3, 2, 8.5])).toBeGreaterThan(30);
});

test('muted, cut and dropped notes look so', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=1)\nplaynote(snd=2, at=4)\nplaynote(snd=2, track=2, at=1)\nplaynote(snd=1, track=2)',
  );
  const map = await showMap(qrt, 10);
  await expect(page.getByText('2 notes cut or dropped')).toBeVisible();
  await map.click([0, 4]);
  await expect.poll(brightness(map, [1.3, 1, -12])).toBeGreaterThan(200);
  await expect.poll(() => map.colourAt([8.3, 1, -12])).toEqual(GROUND);
  await page.getByLabel('Overlaps').check();
  await expect.poll(brightness(map, [8.3, 1, -12])).toBeGreaterThan(90);
  await map.click([2, 2, -20]);
  await expect(page.getByLabel('Playnote entry')).toHaveValue('playnote(snd=2, track=2, at=1)');
  await qrt.button('Solo track 2').click();
  await expect.poll(brightness(map, [1.3, 1, -12])).toBeLessThan(110);
});

test('solid bars are exactly what sounds, whatever the text says', async ({ qrt }) => {
  await qrt.open('playnote(snd=2)\nplaynote(snd=1, track=5)', STEP);
  await qrt.page.getByLabel('Auto-update').uncheck();
  const map = await showMap(qrt, 10);
  await map.drag([1, 1], [5, 2]);
  await expect(qrt.notice).toContainText('not loaded yet');
  await map.click([0, 3]);
  await expect.poll(() => map.colourAt([5.3, 2, -12])).toEqual(GROUND);
  expect(await brightness(map, [1.3, 1, -12])()).toBeGreaterThan(200);
  await qrt.button('Reload Playnotes').click();
  await expect.poll(() => map.colourAt([1.3, 1, -12])).toEqual(GROUND);
  expect(await brightness(map, [5.3, 2, -12])()).toBeGreaterThan(200);
  await qrt.button('Kill Everything').click();
  await expect.poll(() => map.colourAt([5.3, 2, -12])).toEqual(GROUND);
});

test('zoom by buttons, wheel and fit, and autoscroll', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)', `timescale=0.5\n${SETUP}`);
  const map = await showMap(qrt, 10);
  const expectTimeAt = async (fittedSeconds, clock) => {
    await map.click([fittedSeconds, 3]);
    await expect(page.getByLabel('Play from')).toHaveValue(clock);
  };
  await qrt.button('Zoom in').click({ modifiers: ['Shift'] });
  await expectTimeAt(9, '0:06.000');
  await qrt.button('Zoom to fit').click();
  await qrt.button('Zoom out').click();
  await expectTimeAt(5, '0:05.500');
  await qrt.button('Zoom to fit').click();
  await map.moveTo([0, 'ruler']);
  await page.mouse.wheel(0, -900);
  await expectTimeAt(8, '0:01.000');
  await qrt.button('Play').click();
  await expect
    .poll(async () => Number(await page.getByLabel('Scroll through time').inputValue()))
    .toBeGreaterThan(1);
});

test('Fit shows all 16 tracks, whose notes can still be edited, and lanes zoom', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=2, track=16, at=1)', STEP);
  await page.setViewportSize({ width: 1280, height: 800 });
  const map = await showMap(qrt, 10);
  const lanePx = async () => (await page.locator('.track-head').first().boundingBox()).height;
  await expect(qrt.button('Mute track 16')).not.toBeInViewport();
  await qrt.button('Zoom to fit').click();
  for (const track of [1, 16])
    await expect(qrt.button(`Mute track ${track}`)).toBeInViewport({ ratio: 1 });
  map.viewport.lanePx = await lanePx();
  await map.drag([2, 16], [5, 12]);
  await qrt.expectScript('playnote(snd=1)\nplaynote(snd=2, track=12, at=4)', STEP);
  await qrt.button('Taller lanes').click();
  await expect.poll(lanePx).toBe(Math.ceil(map.viewport.lanePx * 1.25));
});

test('hovering gives a note in full, and the chosen track and the marks show', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=1)\nplaynote(snd=1, track=2, at=1.5, skip=2, dur=0.25) // a long remark\nmark(7.3, "x")',
  );
  const map = await showMap(qrt, 10);
  await map.moveTo([1.62, 2]);
  await expect(page.getByRole('tooltip')).toHaveText(
    '[1] half.wava long remark0:01.500 to 0:01.750 (0.25 s)0:02.000 to 0:02.250 of the soundfile',
  );
  await map.click([1, 3]);
  await expect.poll(brightness(map, [8.3, 3])).toBeGreaterThan(GROUND[0] + 5);
  expect(await map.colourAt([8.3, 4])).toEqual(GROUND);
  expect(await brightness(map, [7.3 + 0.5 / map.viewport.pxPerSecond, 4])()).toBeGreaterThan(50);
});

test('no click disturbs a loop', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=1, at=10, gain=0.5)', STEP);
  const map = await showMap(qrt, 20);
  await map.drag([8, 'ruler'], [14, 'ruler']);
  await expect(page.getByLabel('Play to')).toHaveValue('0:14.000');
  await map.click([3, 1]);
  await qrt.menu('Controls', 'Loop');
  for (const place of [
    [2, 1],
    [16, 3],
    [4, 'ruler'],
  ])
    await map.click(place);
  await map.click([11, 3], { button: 'right' });
  await qrt.expectToHear(0.25);
  await expect(page.getByLabel('Play from')).toHaveValue('0:08.000');
  await expect(page.getByLabel('Play to')).toHaveValue('0:14.000');
});

test('a selected note that scrolls under the pointer keeps its gain', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, track=3)');
  await map.click([2, 3]);
  await map.moveTo([2, 1]);
  await map.canvas.evaluate(
    (canvas, places) => {
      const { left, top } = canvas.getBoundingClientRect();
      for (const { x, y } of places) {
        const place = { clientX: left + x, clientY: top + y };
        canvas.dispatchEvent(new WheelEvent('wheel', { ...place, deltaY: 100, bubbles: true }));
      }
    },
    [map.within(2, 1), map.within(2, 3)],
  );
  await map.keys.press('ArrowDown');
  await map.becomes('playnote(snd=1, track=4)');
});
