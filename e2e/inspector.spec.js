// The inspector and the notes' menu, by what they do to the text.
import { showMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

const script = (first = '', second = '') =>
  `playnote(snd=1, end=4${first}) // one\nplaynote(snd=2, track=2, at=8${second})\n`;
const field = (page, name) => page.getByRole('textbox', { name, exact: true });

test('each row of the inspector rewrites its own value @quick', async ({ qrt }) => {
  const page = await qrt.open(script());
  const map = await showMap(qrt, 10);
  await map.click([2, 1]);
  await qrt.fill('Gain', '-6');
  await qrt.fill('Pitch', '12');
  await qrt.fill('Stretch', '1.5');
  await expect(field(page, 'Length')).toHaveValue('3');
  await qrt.fill('Pan', 'left');
  await qrt.fill('Fade in', '0.5');
  await page.getByLabel('Fade in shape').selectOption('trig');
  await qrt.fill('Fade out', '1');
  await page.getByLabel('Reverse').check();
  const values = ', gain=-6dB, transp=12, stretch=1.5, pan=1, fadein(0.5, trig), fadeout=1, rev=1';
  await qrt.expectScript(script(values));
  await expect(field(page, 'Start')).toHaveValue('0');
  await expect(field(page, 'Length')).toHaveValue('3');

  await qrt.fill('Stretch', '1000');
  await expect(field(page, 'Stretch')).toHaveAttribute('aria-invalid', 'true');
  await page.keyboard.press('Escape');
  await qrt.expectScript(script(values));
});

test('the times move, trim and slip a note', async ({ qrt }) => {
  await qrt.open(script());
  await (await showMap(qrt, 10)).click([2, 1]);
  await qrt.fill('Start', '0:01.5');
  await qrt.fill('Length', '3');
  await qrt.fill('Skip', '2');
  await qrt.fill('Track', '3');
  await qrt.expectScript(script(', at=1.5, skip=2, track=3').replace('end=4', 'end=5'));
});

test('many notes show what is mixed, change in one step, and keep curves', async ({ qrt }) => {
  const before = script(', gain=0.5', ', pan(0,0,1,1)');
  const page = await qrt.open(before);
  const map = await showMap(qrt, 10);
  await map.click([9, 2]);
  await expect(field(page, 'Pan')).toHaveAttribute('placeholder', 'curve');
  await expect(field(page, 'Pan')).toBeDisabled();
  await page.keyboard.press('ControlOrMeta+a');
  await expect(field(page, 'Gain')).toHaveAttribute('placeholder', 'mixed');
  await expect(field(page, 'Pitch')).toHaveValue('0');
  await qrt.fill('Gain', '-20');
  await qrt.expectScript(script(', gain=0.1', ', pan(0,0,1,1), gain=-20dB'));
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(before);
  await qrt.fill('Pan', '0');
  await qrt.expectScript(script(', gain=0.5, pan=0', ', pan(0,0,1,1)'));
  await qrt.button('Remove the pan curve').click();
  await qrt.expectScript(script(', gain=0.5, pan=0'));
});

test('a slider is one step, and typing goes to the note it was for', async ({ qrt }) => {
  const page = await qrt.open(script());
  const map = await showMap(qrt, 10);
  await map.click([2, 1]);
  const slider = page.getByLabel('Pan slider');
  await slider.dragTo(slider, { targetPosition: { x: 1, y: 10 }, steps: 4 });
  await qrt.expectScript(script(', pan=1'));
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(script());
  await field(page, 'Gain').fill('-3');
  await map.click([9, 2]);
  await qrt.expectScript(script(', gain=-3dB'));
});

async function choose(qrt, map, place, ...labels) {
  await map.click(place, { button: 'right' });
  for (const name of labels) {
    const withRole = (role) => qrt.page.getByRole(role, { name, exact: true });
    await withRole('menuitem').or(withRole('menuitemcheckbox')).click();
  }
  await expect(qrt.page.getByRole('menu')).toHaveCount(0);
}

test('a note’s menu has the quick changes, and gives the keys back', async ({ qrt }) => {
  const page = await qrt.open(script());
  const map = await showMap(qrt, 10);
  await choose(qrt, map, [2, 1], 'Gain', 'Down 3 dB');
  await choose(qrt, map, [2, 1], 'Fade Out', '0.5 s');
  await choose(qrt, map, [2, 1], 'Fade Out', 'exp');
  await choose(qrt, map, [2, 1], 'Pan', 'Right');
  await choose(qrt, map, [2, 1], 'Stretch', 'Twice as Long');
  await choose(qrt, map, [2, 1], 'Pitch', 'Up an Octave');
  await choose(qrt, map, [2, 1], 'Reverse');
  await qrt.expectScript(
    script(', gain=-3dB, fadeout(0.5, exp), pan=0, stretch=2, transp=12, rev=1'),
  );
  await expect(map.canvas).toBeFocused();
  await map.click([2, 1], { button: 'right' });
  await expect(page.getByRole('menuitemcheckbox', { name: 'Reverse' })).toBeChecked();
  await page.keyboard.press('Escape');
  await expect(map.canvas).toBeFocused();
});

test('a note’s menu splits, deletes and opens the source', async ({ qrt }) => {
  const page = await qrt.open(script());
  const map = await showMap(qrt, 10);
  await choose(qrt, map, [2, 1], 'Split Here');
  await expect(qrt.editor).toContainText(/dur=2\b.*playnote\(snd=1.*at=2, skip=2\b/);
  await page.keyboard.press('ControlOrMeta+z');
  await choose(qrt, map, [2, 1], 'Delete');
  await qrt.expectScript(`// ${script()}`);
  await choose(qrt, map, [9, 2], 'Open in Source View');
  await expect(page.getByRole('separator', { name: 'Between source and map' })).toBeVisible();
});

test('a note’s menu plays from the place clicked', async ({ qrt }) => {
  const page = await qrt.open(script());
  const map = await showMap(qrt, 10);
  await choose(qrt, map, [9, 2], 'Play from Here');
  await expect(field(page, 'Play from')).toHaveValue(/^0:0(9\.0|8\.99)/);
  await expect.poll(() => qrt.heard()[0].some((sample) => sample === 0.25)).toBe(true);
});
