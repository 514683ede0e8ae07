import { openMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

test('the corners drag fades, and a right click picks a shape', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, at=2)');
  await map.drag([2.1, 1, 14], [4.1, 1, 14]);
  await map.drag([11.9, 1, 14], [8.9, 1, 14]);
  await map.becomes('playnote(snd=1, at=2, fadein=2, fadeout=3)');
  await map.click([4.1, 1, 14], { button: 'right' });
  await qrt.page.getByRole('menuitemradio', { name: 'Equal power' }).click();
  await map.drag([4.1, 1, 14], [3.1, 1, 14]);
  await map.drag([8.9, 1, 14], [14, 1, 14]);
  await map.becomes('playnote(snd=1, at=2, fadein(1, trig))');
});

test('Alt+drag slips the sound inside a note, as far as there is sound', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, at=2, skip=3, end=7)');
  await map.drag([4, 1], [5, 1], { key: 'Alt' });
  await map.becomes('playnote(snd=1, at=2, skip=2, end=6)');
  await map.drag([4, 1], [12, 1], { key: 'Alt' });
  await map.becomes('playnote(snd=1, at=2, end=4)');
});

test('gliss, pan and trackamp are drawn as amp is', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, dur=4, gliss(0,0,1,0), pan(0,0.5,1,0.5))');
  const chooser = qrt.page.getByLabel('Curve to draw');
  await map.click([2, 1]);
  await chooser.selectOption('gliss');
  await map.drag([4, 1], [4, 1, 17]);
  await chooser.selectOption('pan');
  await map.drag([4, 1], [4, 1, -25]);
  const note = 'playnote(snd=1, dur=4, gliss(0,0,1,12), pan(0,0.5,1,0))';
  await map.becomes(note);
  await chooser.selectOption('trackamp');
  await map.click([6, 2], { clickCount: 2 });
  await map.click([9, 2], { clickCount: 2 });
  await map.drag([9, 2, 29], [10, 2, -0.5]);
  await map.becomes(`${note}\ntrackamp(2, 6,1,10,0.125)`);
  await map.click([6, 2, 29], { clickCount: 2 });
  await map.becomes(`${note}\ntrackamp(2, 10,0.125)`);
});

test('a note’s start, and not its tail, is caught by note edges, marks and the cursor', async ({
  qrt,
}) => {
  const others = '\nplaynote(snd=2, track=2, at=5.13)\nmark(12.37, "coda")';
  const map = await openMap(qrt, `playnote(snd=2, at=1)${others}`);
  await map.drag([2, 1], [8.2, 1]);
  await map.becomes(`playnote(snd=2, at=7.13)${others}`);
  await map.drag([8.13, 1], [11.3, 1]);
  await map.becomes(`playnote(snd=2, at=10.25)${others}`);
  await map.drag([11.25, 1], [13.3, 1]);
  await map.becomes(`playnote(snd=2, at=12.37)${others}`);
  await qrt.fill('Play from', '3.11');
  await map.drag([13.37, 1], [4.05, 1]);
  await map.becomes(`playnote(snd=2, at=3.11)${others}`);
});

test('a drag held at the edges scrolls, even past the end of the mix', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2, at=1)');
  const entry = qrt.page.getByLabel('Playnote entry');
  const beforeRelease = () => expect(entry).toHaveValue(/at=([3-9]\d|\d{3})[.\d]*, track=16/);
  await map.drag([2, 1], [22, 8], { beforeRelease });
  await expect(qrt.button('Mute track 16')).toBeInViewport();
});

test('keys act on a note that has just been dropped @browser', async ({ qrt }) => {
  const map = await openMap(qrt, '');
  await qrt.drop(['quarter.wav'], map.canvas, map.within(4, 3));
  await expect(qrt.page.getByLabel('Playnote entry')).toHaveValue(/snd=3/);
  await map.keys.press('ArrowRight');
  await map.becomes('sound(3, "sounds/quarter.wav")\n', '\nplaynote(snd=3, track=3, at=4.1)');
});

test('Ctrl+drag copies a note, in one step', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2, track=1, at=1)');
  await map.drag([2, 1], [6, 3], { key: 'ControlOrMeta' });
  await map.becomes('playnote(snd=2, track=1, at=1)', '\nplaynote(snd=2, track=3, at=5)');
  await map.keys.press('ControlOrMeta+z');
  await map.becomes('playnote(snd=2, track=1, at=1)');
});

test('an edge dragged over a neighbour leaves it whole', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, dur=2)\nplaynote(snd=1, at=4, skip=0)');
  await map.drag([1.98, 1], [5.98, 1]);
  await map.becomes('track(1, layers=on)\nplaynote(snd=1, dur=6)\nplaynote(snd=1, at=4, skip=0)');
});

test('S splits at the cursor, and M marks it', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1)');
  await map.click([4, 3]);
  await expect(qrt.page.getByLabel('Play from')).toHaveValue('0:04.000');
  await map.keys.press('s');
  await map.click([7, 1], { modifiers: ['Shift'] });
  await expect(qrt.page.getByLabel('Playnote entry')).toHaveValue(/(?=.*at=4\b)(?=.*skip=4\b)/);
  await expect(qrt.page.getByRole('button', { name: /^Solo track/, pressed: true })).toHaveCount(0);
  await map.keys.press('m');
  await expect(qrt.editor).toContainText(/mark\((0:0)?4\b/);
});

test('a double click on the name of a note opens its source', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2, at=1)');
  await map.click([2, 1, 26], { clickCount: 2 });
  await expect(qrt.page.getByLabel('Sound shown')).toHaveValue('2');
  await map.becomes('playnote(snd=2, at=1)');
});
