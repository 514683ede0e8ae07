import { copyFileSync } from 'node:fs';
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

test('undoing a copy leaves nothing selected', async ({ qrt }) => {
  await qrt.open('playnote(snd=2)\nplaynote(snd=1, track=2)');
  const map = await showMap(qrt, 10);
  await map.click([1, 1]);
  await press(qrt, 'd');
  await press(qrt, 'z');
  await expect(qrt.page.getByRole('textbox', { name: 'Playnote entry' })).toHaveValue('');
});

test('a note nudged onto another layers the track, in the same step', async ({ qrt }) => {
  const lines = (track) => `playnote(snd=2, track=${track}, at=3)\nplaynote(snd=1, track=2)`;
  await qrt.open(lines(1));
  const map = await showMap(qrt, 10);
  await map.click([4, 1]);
  await map.canvas.press('ArrowDown');
  await expect(qrt.page.getByRole('contentinfo')).toContainText('Track 2 is now layered');
  await qrt.expectScript(`track(2, layers=on)\n${lines(2)}`);
  await qrt.button('Play').click();
  await qrt.expectToHear(0.75);
  await qrt.button('Stop').click();
  await press(qrt, 'z');
  await qrt.expectScript(lines(1));
});

test('a track’s menu has its layers, and a new script starts with them', async ({ qrt }) => {
  const lines = 'playnote(snd=1)\nplaynote(snd=2, at=3)';
  await qrt.open(lines);
  await showMap(qrt, 10);
  const layers = qrt.page.getByRole('menuitemcheckbox', { name: 'Layers' });
  for (const [isOn, word] of [
    [false, 'on'],
    [true, 'off'],
  ]) {
    await header(qrt, 1).click({ button: 'right' });
    await expect(layers).toBeChecked({ checked: isOn });
    await layers.click();
    await qrt.expectScript(`track(1, layers=${word})\n${lines}`);
  }
  await qrt.menu('File', 'New');
  await expect(qrt.page.getByText('No notes yet')).toBeVisible();
  await header(qrt, 1).click({ button: 'right' });
  await expect(layers).toBeChecked();
});

test('each of many layered notes has a row, and is picked there', async ({ qrt }) => {
  const lines = Array.from({ length: 14 }, (_, row) => `playnote(snd=1) // ${row}`);
  await qrt.open(`layers=on\n${lines.join('\n')}\nplaynote(snd=2, track=2)`);
  const map = await showMap(qrt, 10);
  map.viewport.laneEnds = [2];
  const entry = qrt.page.getByRole('textbox', { name: 'Playnote entry' });
  for (const row of [0, 6, 13]) {
    const place = [1, 1, 0, { row, rowCount: 14 }];
    await map.click(place);
    await expect(entry).toHaveValue(lines[row]);
  }
  await map.click([1, 2]);
  await expect(entry).toHaveValue('playnote(snd=2, track=2)');
});

test('a longer sound in a row takes nothing from the notes of another', async ({ qrt }) => {
  const lines = 'playnote(snd=2)\nplaynote(snd=1, at=3)';
  await qrt.open(lines);
  await qrt.page
    .getByRole('row')
    .filter({ hasText: 'quarter.wav' })
    .click({ position: { x: 100, y: 5 } });
  copyFileSync(qrt.at('half.wav'), qrt.at('long.wav'));
  await qrt.choosing('long.wav', () => qrt.menu('Soundfiles', 'Replace…'));
  await qrt.expectScript(`track(1, layers=on)\n${lines}`, SETUP.replace('quarter', 'long'));
  await press(qrt, 'z');
  await qrt.expectScript(lines);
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
