import { expect, test } from './support/workstation.js';

const NOTES = 'playnote(snd=1, dur=2)\nplaynote(snd=2, track=20)';

async function playOnTrackControl(qrt) {
  const page = await qrt.open(NOTES);
  await qrt.tab('Track Control');
  await qrt.button('Loop').click();
  await qrt.button('Play').click();
  await qrt.expectToHear(0.75);
  return page;
}

test('every track has faders, which are heard, and a drag is one step of undo @quick', async ({
  qrt,
}) => {
  const page = await playOnTrackControl(qrt);
  const fader = page.getByRole('slider', { name: 'Track 20 left' });
  await fader.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await fader.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 5);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height + 20, { steps: 8 });
  await page.mouse.up();
  await qrt.expectToHear(0.5);
  await qrt.expectScript(`track(20, left=0, right=0)\n${NOTES}`);
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(NOTES);
});

test('faders are linear or in decibels, and linked ones keep their balance', async ({ qrt }) => {
  const page = await playOnTrackControl(qrt);
  await page.getByLabel('Decibels').uncheck();
  await qrt.button('Link track 1').click();
  await qrt.fill('Track 1 right gain', '0.5');
  await qrt.expectToHear(0.75, 0.5);
  await qrt.button('Link track 1').click();
  await page.getByRole('slider', { name: 'Track 1 left' }).press('ArrowDown');
  await qrt.expectScript(`track(1, right=0.495, left=0.99)\n${NOTES}`);
});

test('mute and solo', async ({ qrt }) => {
  const page = await playOnTrackControl(qrt);
  await qrt.button('Solo track 20').click();
  await qrt.expectToHear(0.25);
  await qrt.button('Unsolo All').click();
  await page.getByRole('group', { name: 'Track 20' }).getByText('20', { exact: true }).click();
  await qrt.expectToHear(0.5);
});

test('meters, peak hold, the clip light and their reset', async ({ qrt }) => {
  const page = await playOnTrackControl(qrt);
  await page.getByLabel('Look-ahead buffers').selectOption('6');
  await expect(page.getByRole('meter', { name: 'Track 20 left level' })).toHaveAttribute(
    'aria-valuenow',
    '-12.0',
  );
  await expect(page.getByLabel('Left peak', { exact: true })).toHaveText('-2.5');
  await qrt.fill('Output left gain', '6');
  await expect(page.getByLabel('Clip light')).toHaveText('Clipped');
  await qrt.button('Stop').click();
  await expect(page.getByLabel('Right peak', { exact: true })).toHaveText('-∞');
  await expect(page.getByLabel('Right peak hold')).toHaveText('+3.5');
  await qrt.button('Reset').click();
  await expect(page.getByLabel('Clip light')).toHaveText('No clip');
});
