import { readdirSync, readFileSync } from 'node:fs';
import { readWav } from '../test/support/audio.js';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

test('Alt-dragging either edge stretches a note', async ({ qrt }) => {
  const long = '\nplaynote(snd=1, track=2)';
  const page = await qrt.open(`playnote(snd=1, at=3, skip=1, dur=2)${long}`);
  const map = await showMap(qrt, 10);
  await page.getByLabel('Snap').check();
  await map.drag([4.99, 1], [7.99, 1], { key: 'Alt' });
  await qrt.expectScript(`playnote(snd=1, at=3, skip=1, dur=5, stretch=2.5)${long}`);
  await map.drag([3.01, 1], [7.01, 1], { key: 'Alt' });
  await qrt.expectScript(`playnote(snd=1, at=7, skip=1, dur=1, stretch=0.5)${long}`);
});

test('a ring is shown and metered, and says when it is folded down', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=1, azimuth=135)',
    `${SETUP}speakers(45,-45,135,-135)\n`,
  );
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5 * Math.SQRT1_2, 0);
  await expect(qrt.log).toContainText('folded down to stereo');
  await qrt.tab('Track Control');
  await expect(page.getByRole('img', { name: 'The ring of speakers' })).toBeVisible();
  const meter = (name) => page.getByRole('meter', { name });
  await expect(meter('Output 3 level')).toHaveAttribute('aria-valuenow', '-6.0');
  await expect(meter('Output 1 level')).toHaveAttribute('aria-valuenow', /^-\d\d/);
  await expect(page.getByLabel('Left peak hold')).toHaveText(/6\.0/);
});

test('Write Mix reaches a level and writes stems, and Collect Sounds makes a folder', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1, dur=1)\nplaynote(snd=2, track=3, dur=0.5)');
  await qrt.menu('File', 'Write Mix…');
  await page.getByRole('combobox', { name: 'Files' }).selectOption('stems');
  await page.getByLabel('Sample size').selectOption('32f');
  await page.getByRole('combobox', { name: 'Level' }).selectOption('normalize');
  await page.getByRole('textbox', { name: 'Target' }).fill('-20');
  await qrt.choosing('stems', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('track03.wav');
  const levels = ['01', '03'].map(
    (track) => readWav(qrt.at(`stems/track${track}.wav`)).channels[0][0],
  );
  expect(levels).toEqual([expect.closeTo(0.2 / 3, 6), expect.closeTo(0.1 / 3, 6)]);

  await qrt.choosing('kit', () => qrt.menu('File', 'Collect Sounds…'));
  await expect(qrt.log).toContainText('with 2 sounds');
  expect(readdirSync(qrt.at('kit/sounds'))).toEqual(['half.wav', 'quarter.wav']);
  expect(readFileSync(qrt.at('kit/piece.qrt'), 'utf8')).toContain('sound(2, "sounds/quarter.wav")');
});

test('a mistyped level stops the write, and a mix that clips is not burned unasked', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1, gain=3)');
  await qrt.menu('File', 'Write Mix…');
  await page.getByRole('combobox', { name: 'Level' }).selectOption('loudness');
  const target = page.getByRole('textbox', { name: 'Target' });
  await target.fill('14');
  await qrt.button('Write…').click();
  await expect(target).toHaveAttribute('aria-invalid', 'true');
  await qrt.button('Cancel').click();

  await qrt.menu('File', 'Burn CD…');
  await qrt.choosing('disc.cue', () =>
    page.getByRole('combobox', { name: 'Drive' }).selectOption('A virtual drive, to rehearse…'),
  );
  await qrt.button('Burn').click();
  await expect(page.getByRole('dialog').getByText(/Nothing was burned/)).toBeVisible();
  expect(readdirSync(qrt.folder)).not.toContain('disc.cue');
});
