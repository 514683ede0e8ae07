import { readFileSync, writeFileSync } from 'node:fs';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const TABS = ['Main', 'Track Control', 'Playnote Editor', 'Track Map'];

test('a detached window shows the same document, live', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=2, at=1)\nplaynote(snd=1, track=4)',
    `timescale=1\n${SETUP}`,
  );
  await qrt.tab('Track Map');
  const [detached] = await Promise.all([
    page.context().waitForEvent('page'),
    qrt.button('Detach This Tab').click(),
  ]);
  await expect(detached.getByRole('tab', { selected: true })).toHaveText('Track Map');
  const map = await showMap(qrt, 10, detached);
  await map.drag([2, 1], [5, 1]);
  await expect(qrt.editor).toContainText('at=4');
  await qrt.retype('at=4', 'at=7');
  await expect(detached.getByLabel('Playnote entry')).toHaveValue('playnote(snd=2, at=7)');
  await detached.getByRole('button', { name: 'Play', exact: true }).click();
  await expect(qrt.button('Stop')).toBeEnabled();
});

test('every control has a name, and the tabs answer to the keyboard', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)');
  await expect(page.getByRole('tab')).toHaveText(TABS);
  await page.getByRole('tab', { name: 'Main' }).focus();
  for (const name of TABS) {
    await expect(page.getByRole('tabpanel', { name })).toBeVisible();
    await expect(qrt.button('Load Everything')).toBeVisible();
    const tree = await page.locator('body').ariaSnapshot();
    expect(
      tree.match(/^\s*- (button|textbox|slider|checkbox|combobox|meter|application)\b(?! ").*/gm),
    ).toBeNull();
    await page.keyboard.press('ArrowRight');
  }
});

test('the menus are those of the manual, with help under Help @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  await expect(page.getByRole('menubar').getByRole('menuitem')).toHaveText([
    'File',
    'Edit',
    'Soundfiles',
    'Playnotes',
    'Tracks',
    'Controls',
    'Options',
    'Window',
    'Help',
  ]);
  for (const [item, text] of [
    ['Language Reference', 'stickpoint'],
    ['Shortcuts and Gestures', 'Alt+T'],
  ]) {
    await qrt.menu('Help', item);
    await expect(page.getByRole('dialog')).toContainText(text);
    await page.keyboard.press('Escape');
  }
});

test('the theme and the tooltip switch are remembered', async ({ qrt }) => {
  await qrt.open('');
  await qrt.button('Kill Everything').hover();
  await expect(qrt.page.getByRole('tooltip')).toContainText('let go of the device');
  await qrt.menu('Help', 'Tooltips');
  await qrt.menu('Options', 'Light Theme');
  await expect(qrt.page.locator('html')).toHaveAttribute('data-theme', 'light');
  await qrt.button('Save').click();
  await expect(qrt.log).toContainText('Saved');
  await qrt.stop();
  const page = await qrt.start();
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'light');
  // Radix marks the triggers of tooltips with their state.
  await expect(qrt.button('Kill Everything')).not.toHaveAttribute('data-state');
});

test('.qrtrc sets defaults, fonts and the colours of widgets', async ({ qrt }) => {
  const lines = [
    'autoReload: false',
    'editorFont: Courier,17,-1,5,50,0,0,0,0,0',
    '_stopButton2.bg: light blue',
    'QPushButton.bg: Red',
    'QLabel.fg: lime',
    'QTable.font: Serif 15',
    'soundEdtor: x',
  ];
  writeFileSync(qrt.at('home/.qrtrc'), lines.join('\r\n'));
  const page = await qrt.open('');
  await expect(page.getByLabel('Auto-update')).not.toBeChecked();
  await expect(qrt.editor).toHaveCSS('font-size', '17px');
  await expect(qrt.button('Stop')).toHaveCSS('background-color', 'rgb(173, 216, 230)');
  await expect(qrt.button('Play')).toHaveCSS('background-color', 'rgb(255, 0, 0)');
  await expect(page.getByText('Timescale')).toHaveCSS('color', 'rgb(0, 255, 0)');
  await expect(page.getByRole('table')).toHaveCSS('font-size', '15px');
  await expect(qrt.log).toContainText(
    '.qrtrc:7: unknown resource "soundEdtor"; did you mean "soundEditor"?',
  );
});

test('markup in a comment or a file name stays text', async ({ qrt }) => {
  const markup = '<img src=x id=intruder>';
  const page = await qrt.open(
    `playnote(snd=1) // ${markup}`,
    `${SETUP}sound(3, "${markup}.wav")\n`,
  );
  await expect(page.getByRole('table')).toContainText(markup);
  await expect(qrt.log).toContainText(markup);
  for (const name of TABS) {
    await qrt.tab(name);
    await expect(page.locator('#intruder')).toHaveCount(0);
  }
});

test('panes are placed, resized and remembered', async ({ qrt }) => {
  let page = await qrt.open('playnote(snd=1)');
  const boxOf = (name) => page.getByRole('region', { name, exact: true }).boundingBox();
  const widen = async (divider, name) => {
    const { width } = await boxOf(name);
    const { x, y } = await page.getByRole('separator', { name: divider }).boundingBox();
    await page.mouse.move(x + 4, y + 100);
    await page.mouse.down();
    await page.mouse.move(x + 44, y + 100, { steps: 2 });
    await page.mouse.up();
    await expect.poll(async () => (await boxOf(name)).width).toBeCloseTo(width + 40, -1);
    return width + 40;
  };
  const tableWidth = await widen('Between soundfiles', 'Soundfiles');
  await qrt.tab('Track Map');
  const mapWidth = await widen('Between map column', 'Track Map');
  expect((await boxOf('Playnotes')).x).toBeGreaterThan(mapWidth);
  await qrt.button('Script Below the Map').click();
  await expect
    .poll(() => readFileSync(qrt.at('home/config/settings.json'), 'utf8'))
    .toMatch('below');

  await qrt.stop();
  page = await qrt.start('piece.qrt');
  expect((await boxOf('Soundfiles')).width).toBeCloseTo(tableWidth, -1);
  await qrt.tab('Track Map');
  const map = await boxOf('Track Map');
  expect(map.width).toBeCloseTo(mapWidth, -1);
  expect((await boxOf('Playnotes')).y).toBeGreaterThan(map.y + map.height);
  await qrt.menu('Window', 'Script Below the Map');
  await qrt.menu('Window', 'Inspector');
  await expect(qrt.editor).toBeHidden();
  await expect.poll(async () => (await boxOf('Track Map')).width).toBeGreaterThan(mapWidth + 300);
});

test('the menus fit the narrowest window, and Help has their keys @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  await page.setViewportSize({ width: 880, height: 600 });
  await expect(page.getByRole('menuitem', { name: 'Help' })).toBeInViewport({ ratio: 1 });
  await qrt.menu('Help', 'Shortcuts and Gestures');
  for (const name of [/\+\[ Go to Previous Mark/, /\+\] Go to Next Mark/, /\+B Split at Cursor/]) {
    await expect(page.getByRole('row', { name })).toHaveCount(1);
  }
});

test('at 1280×800, Fit shows 16 tracks wherever the script is @browser', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=2, track=16)');
  await page.setViewportSize({ width: 1280, height: 800 });
  await qrt.tab('Track Map');
  const mutes = page.getByRole('button', { name: /^Mute/ });
  for (const place of ['Script Below the Map', 'Script Beside the Map']) {
    await qrt.button(place).click();
    await qrt.button('Zoom to fit').click();
    await expect(mutes.first()).toBeInViewport({ ratio: 0.9 });
    await expect(mutes.nth(15)).toBeInViewport({ ratio: 0.9 });
  }
});
