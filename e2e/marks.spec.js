import { readFileSync, writeFileSync } from 'node:fs';
import { signal, worstError, writeWav } from '../test/support/audio.js';
import { showMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

const NOTE = 'playnote(snd=1)\n';
const piece = (at, mark) => `${NOTE}playnote(snd=2, track=2, at=${at})\n${mark}`;
const press = (qrt, keys) => qrt.page.keyboard.press(`ControlOrMeta+${keys}`);

test('a mark is dragged, renamed and removed, each as one step', async ({ qrt }) => {
  await qrt.open(piece('"a"', 'mark(2, "a") // here\n'));
  const map = await showMap(qrt, 10);
  await map.drag([2.05, 'ruler'], [5.05, 'ruler']);
  await qrt.expectScript(piece('"a"', 'mark(5, "a") // here\n'));
  await qrt.button('Mark a').dblclick();
  await qrt.fill('Name of the mark', '<b>');
  const renamed = piece('"<b>"', 'mark(5, "<b>") // here\n');
  await qrt.expectScript(renamed);
  await qrt.button('Mark <b>').click();
  await qrt.button('Remove Mark <b>').click();
  await qrt.expectScript(piece(5, '// mark(5, "<b>") // here\n'));
  await press(qrt, 'z');
  await qrt.expectScript(renamed);
  await qrt.button('Mark <b>').press('Delete');
  await qrt.expectScript(piece(5, '// mark(5, "<b>") // here\n'));
});

test('a mark is added at the cursor, and clicks and keys go to marks, also while playing', async ({
  qrt,
}) => {
  await qrt.open(`${NOTE}mark(6, "Mark 1")\n`);
  const map = await showMap(qrt, 10);
  await map.click([1, 'ruler']);
  await qrt.expectScript(`${NOTE}mark(6, "Mark 1")\n`);
  await press(qrt, 'Shift+M');
  await expect(qrt.button('Mark Mark 2')).toHaveAttribute('title', /at 0:0(1\.0|0\.9)/);
  await qrt.button('Mark Mark 1').click();
  await qrt.page.keyboard.press('Space');
  await qrt.tab('Main');
  await expect(qrt.log).toContainText('from 0:06.000');
  await qrt.button('Stop').click();
  await press(qrt, '[');
  await qrt.button('Play').click();
  await expect(qrt.log).toContainText(/from 0:0(1\.0|0\.9)/);
  await press(qrt, ']');
  await expect(qrt.log).toContainText(/from 0:06.000.*from 0:06.000/s);
});

test('going to a mark leaves a loop its range', async ({ qrt }) => {
  await qrt.open(`${NOTE}mark(6, "a")\n`);
  await showMap(qrt, 10);
  await qrt.fill('Play to', '2');
  await qrt.button('Loop').click();
  await expect(qrt.button('Loop')).toHaveAttribute('aria-pressed', 'true');
  await qrt.button('Mark a').click();
  await qrt.page.keyboard.press('ArrowRight');
  await qrt.page.keyboard.press('m');
  await qrt.expectScript(`${NOTE}mark(6, "Mark 1")\nmark(6.1, "a")\n`);
  await expect(qrt.page.getByRole('textbox', { name: 'Play to', exact: true })).toHaveValue(
    '0:02.000',
  );
});

test('a mark added while playing leaves the sound whole', async ({ qrt }) => {
  const ramp = (frame) => 0.1 + frame / 1e6;
  writeWav(qrt.at('half.wav'), [signal(441_000, ramp)]);
  await qrt.open(NOTE);
  await showMap(qrt, 10);
  await qrt.page.keyboard.press('Space');
  // A busy machine may keep the device waiting, but then nothing is skipped.
  const heard = () => qrt.heard()[0].filter(Boolean);
  await expect.poll(() => heard().length).toBeGreaterThan(44_100);
  await press(qrt, 'Shift+M');
  await expect(qrt.button('Mark Mark 1')).toHaveAttribute('title', /at 0:0(?!0\.000)/);
  const frameCount = heard().length + 22_050;
  await expect.poll(() => heard().length).toBeGreaterThan(frameCount);
  const left = heard().slice(4410, frameCount);
  expect(worstError(left, (frame) => left[0] + frame / 1e6)).toBeLessThan(1e-6);
  await qrt.tab('Main');
  expect((await qrt.log.textContent()).match(/playing /gi)).toHaveLength(1);
});

test('labels are imported as one step and exported, and 10,000 get only the flags that fit', async ({
  qrt,
}) => {
  await qrt.open(NOTE);
  await showMap(qrt, 10);
  const times = Array.from({ length: 10_000 }, (_, index) => (index / 1000).toFixed(6));
  const labels = times.map((time, index) => `${time}\t${time}\tm${index}\n`).join('');
  writeFileSync(qrt.at('in.txt'), labels);
  await qrt.choosing('in.txt', () => qrt.menu('File', 'Import Marks…'));
  await expect(qrt.button('Mark m0')).toBeVisible();
  expect(await qrt.page.locator('.flag').count()).toBeLessThan(150);
  await qrt.choosing('out.txt', () => qrt.menu('File', 'Export Marks…'));
  await expect(() => expect(readFileSync(qrt.at('out.txt'), 'utf8')).toBe(labels)).toPass();
  await press(qrt, 'z');
  await qrt.expectScript(NOTE);
});

test('a double click on the ruler adds a mark there', async ({ qrt }) => {
  await qrt.open(NOTE);
  const map = await showMap(qrt, 10);
  await map.click([4, 'ruler'], { clickCount: 2 });
  await expect(qrt.page.getByText(/^mark\((4|3\.99|4\.01), /)).toBeVisible();
});
