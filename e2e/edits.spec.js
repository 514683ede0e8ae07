import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const header = (qrt, number) =>
  qrt.page.getByRole('button', { name: new RegExp(`^Track ${number}(,|$)`) });
const press = (qrt, key) => qrt.page.keyboard.press(`ControlOrMeta+${key}`);

async function setRange(qrt, label, seconds) {
  await qrt.fill(label, String(seconds));
  await expect(qrt.page.getByRole('textbox', { name: label, exact: true })).toHaveValue(
    new RegExp(`${seconds}`),
  );
}

test('with nothing selected, every note under the cursor is split, in one step', async ({
  qrt,
}) => {
  const lines = 'playnote(snd=1, amp(0,0,1,1))\nplaynote(snd=2, track=2, at=3)';
  await qrt.open(lines);
  await setRange(qrt, 'Play from', 4);
  await qrt.menu('Playnotes', 'Split at Cursor');
  await qrt.expectScript(`playnote(snd=1, amp(0,0,4,0.4), dur=4)
playnote(snd=1, amp(0,0.4,6,1), at=4, skip=4)
playnote(snd=2, track=2, at=3, dur=1)
playnote(snd=2, track=2, at=4, skip=1)`);
  await qrt.menu('Edit', 'Undo');
  await qrt.expectScript(lines);
});

test('a paste takes the next free track, or the cursor on the chosen one', async ({ qrt }) => {
  const lines = 'playnote(snd=2, at=1)\nplaynote(snd=1, track=2)';
  await qrt.open(lines);
  const map = await showMap(qrt, 10);
  await map.click([2, 1]);
  await press(qrt, 'c');
  await press(qrt, 'v');
  await qrt.expectScript(`${lines}\nplaynote(snd=2, at=1, track=3)`);
  await press(qrt, 'z');
  await qrt.expectScript(lines);
  await press(qrt, 'v');
  const pasted = `${lines}\nplaynote(snd=2, at=1, track=3)`;
  await qrt.expectScript(pasted);
  await setRange(qrt, 'Play from', 6);
  await header(qrt, 5).click();
  await press(qrt, 'v');
  await press(qrt, 'd');
  await qrt.expectScript(
    `${pasted}\nplaynote(snd=2, at=6, track=5)\nplaynote(snd=2, at=8, track=5)`,
  );
});

test('a note nudged onto another splits it, and mends it on leaving', async ({ qrt }) => {
  const lines = (track) => `playnote(snd=2, track=${track}, at=3)\nplaynote(snd=1, track=2`;
  await qrt.open(`${lines(1)})`);
  const map = await showMap(qrt, 10);
  await map.click([4, 1]);
  await map.canvas.press('ArrowDown');
  await qrt.expectScript(`${lines(2)}, dur=3)\nplaynote(snd=1, track=2, at=5, skip=5)`);
  await map.canvas.press('ArrowDown');
  await qrt.expectScript(`${lines(3)})`);
});

test('dropped files take free tracks, and add what is lacking', async ({ qrt }) => {
  const lines = 'playnote(snd=1, track=2)\nplaynote(snd=2, at=5)\n';
  await qrt.open(lines, `tracks=2\n${SETUP}`);
  const map = await showMap(qrt, 10);
  await qrt.drop(['quarter.wav', 'half.wav'], map.canvas, map.within(0, 1));
  await expect(header(qrt, 3)).toBeVisible();
  const folder = qrt.isElectron ? '' : 'sounds/';
  await qrt.expectScript(
    `${lines}playnote(snd=3, track=1, at=0)\nplaynote(snd=4, track=3, at=0)\n`,
    `tracks=3\n${SETUP}sound(3, "${folder}quarter.wav")\nsound(4, "${folder}half.wav")\n`,
  );
  await press(qrt, 'z');
  await qrt.expectScript(lines, `tracks=2\n${SETUP}`);
});

test('time is inserted over the play range, and removed as typed', async ({ qrt }) => {
  await qrt.open('playnote(snd=1)\nmark(8, "coda")');
  await setRange(qrt, 'Play from', 4);
  await setRange(qrt, 'Play to', 6);
  await qrt.menu('Edit', 'Insert Time…');
  await qrt.button('Insert').click();
  await qrt.expectScript('playnote(snd=1, dur=4)\nplaynote(snd=1, at=6, skip=4)\nmark(10, "coda")');
  await qrt.menu('Edit', 'Remove Time…');
  await qrt.fill('Length', '3');
  await qrt.expectScript('playnote(snd=1, dur=4)\nplaynote(snd=1, at=4, skip=5)\nmark(7, "coda")');
});

test('tracks are named, dragged, inserted and removed', async ({ qrt }) => {
  const expectOn = (first, second) =>
    qrt.expectScript(
      `track(${first}, name="Bells")\nplaynote(snd=1, track=${first})\nplaynote(snd=2, track=${second})`,
    );
  await qrt.open('playnote(snd=1, track=1)\nplaynote(snd=2, track=2)');
  await showMap(qrt, 10);
  await header(qrt, 1).dblclick();
  await qrt.fill('Name of track 1', 'Bells');
  await expectOn(1, 2);
  await header(qrt, 1).dragTo(header(qrt, 3));
  await expectOn(3, 1);
  await qrt.menu('Tracks', 'Move Track Up');
  await expectOn(2, 1);
  await header(qrt, 1).click({ button: 'right' });
  await qrt.page.getByRole('menuitem', { name: 'Insert Track' }).click();
  await expectOn(3, 2);
  await qrt.menu('Tracks', 'Remove Track');
  await expectOn(2, 1);
  await header(qrt, 2).click({ button: 'right' });
  await qrt.page.getByRole('menuitem', { name: 'Name Track…' }).click();
  await qrt.fill('Name of track 2', 'Gongs');
  await qrt.tab('Track Control');
  await expect(qrt.page.getByRole('group', { name: 'Track 2', exact: true })).toContainText(
    'Gongs',
  );
});
