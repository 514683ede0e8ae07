import { signal, writeWav } from '../test/support/audio.js';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const QUAD = `speakers(45, -45, 135, -135)\n${SETUP}`;

test('speakers are chosen and dragged, and a note is placed and sent round them @quick', async ({
  qrt,
}) => {
  await qrt.open('playnote(snd=1)');
  const { page } = qrt;
  await page.getByRole('combobox', { name: 'Speakers' }).selectOption('Quad');
  await (await showMap(qrt, 10)).click([5, 1]);
  await qrt.button('Place').click();
  const ring = page.getByRole('img', { name: 'Place on the ring' });
  await ring.click({ position: { x: 8, y: (await ring.boundingBox()).height / 2 } });
  await page.getByLabel('Path').selectOption('Twice round, rightwards');
  const note = 'playnote(snd=1, azimuth(0,90,1,-630))';
  await qrt.expectScript(note, QUAD);

  await qrt.tab('Track Control');
  const { x, y, width } = await page.locator('svg.ring').boundingBox();
  await page.getByRole('slider', { name: 'Speaker 1' }).hover();
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 5, { steps: 2 });
  await page.mouse.up();
  await qrt.expectScript(note, QUAD.replace('45', '0'));
});

test('a sound of four channels that is dropped in a ring keeps them', async ({ qrt }) => {
  writeWav(
    qrt.at('four.wav'),
    [1, 2, 3, 4].map(() => signal(4410, () => 0.1)),
  );
  await qrt.open('playnote(snd=1)', QUAD);
  const map = await showMap(qrt, 10);
  await qrt.drop(['four.wav'], map.canvas, map.within(2, 2));
  await expect(qrt.editor).toContainText('chan=all)');
});
