import { openMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

test('a filter curve is drawn and dragged in octaves', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, dur=8, lowpass(0,20,1,20000))');
  await map.click([2, 1]);
  await qrt.page.getByLabel('Curve to draw').selectOption('lowpass');
  await map.click([4, 1], { clickCount: 2 });
  // Halfway up is √(20 × 20000) = 632 Hz, and a pixel of time is worth 2% of that.
  await expect(qrt.editor).toContainText(/lowpass\(0,20,0\.[45]\d*,6[1-4]\d[.\d]*,1,20000\)/);
  await map.click([4, 1], { clickCount: 2 });
  await map.drag([8, 1, 17], [8, 1]);
  await map.becomes('playnote(snd=1, dur=8, lowpass(0,20,1,632))');
});

test('the edges of a loop add repeats, whose seams are marked', async ({ qrt }) => {
  const loop = (at, dur) => `playnote(snd=1, at=${at}, skip=1, end=3.5, loop=0.5, dur=${dur})`;
  const map = await openMap(qrt, loop(5, 3));
  await map.drag([7.98, 1], [15.98, 1]);
  await map.becomes(loop(5, 11));
  await map.drag([5.02, 1], [1.52, 1]);
  await map.becomes(loop(1, 15));
  const colourAt = (seconds) => map.colourAt([seconds, 1, 15]);
  await expect.poll(() => colourAt(13.25)).not.toEqual(await colourAt(14));
  expect(await colourAt(11.25)).toEqual(await colourAt(13.25));
});

test('a split loop goes on in its pass, and its later pieces are selected', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, end=2.5, loop=0.5, dur=10)');
  await map.click([3, 1]);
  await expect(qrt.page.getByLabel('Play from')).toHaveValue('0:03.000');
  await map.keys.press('s');
  await map.keys.press('ArrowDown');
  await map.becomes(
    [
      'track(1, layers=on)',
      'track(2, layers=on)',
      'playnote(snd=1, end=2.5, loop=0.5, dur=3)',
      'playnote(snd=1, dur=1.5, at=3, skip=1, fadeout(0.5, trig), track=2)',
      'playnote(snd=1, end=2.5, loop=0.5, dur=6, at=4, fadein(0.5, trig), track=2)',
    ].join('\n'),
  );
});
