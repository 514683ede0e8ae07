// Edit commands and shortcuts go to whatever has the focus.
import { showMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

const NOTE = 'playnote(snd=2, at=1)';

/** Gives the means to send the page a command, as Electron's native menu does. */
async function nativeMenu({ context }) {
  let toPage;
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await context.routeWebSocket(/socket/, (socket) => {
    toPage = socket;
    socket.connectToServer();
  });
  return (command, argument) =>
    toPage.send(JSON.stringify({ event: { type: 'command', command, argument } }));
}

test('the native Edit menu works in a field, and leaves the script @browser', async ({ qrt }) => {
  const choose = await nativeMenu(qrt);
  const page = await qrt.open(NOTE);
  await qrt.retype('at=1', 'at=2');
  await qrt.tab('Track Map');
  const field = page.getByLabel('Playnote entry');
  await field.pressSequentially('abc');
  await field.press('Enter');
  await expect(field).toHaveAttribute('aria-invalid', 'true');
  choose('selectAll');
  for (const [command, value] of [
    ['cut', ''],
    ['paste', 'abc'],
    ['paste', 'abcabc'],
    ['undo', ''],
    ['undo', ''],
    ['redo', 'abcabc'],
  ]) {
    choose(command);
    await expect(field).toHaveValue(value);
  }
  await field.press('Escape');
  await qrt.expectScript('playnote(snd=2, at=2)');
});

test('the native Edit menu cuts and pastes notes on the map @browser', async ({ qrt }) => {
  const choose = await nativeMenu(qrt);
  const page = await qrt.open(NOTE);
  await (await showMap(qrt, 3)).click([2, 1]);
  choose('cut');
  await expect(page.getByText('No notes yet')).toBeVisible();
  choose('paste');
  await expect(page.getByLabel('Playnote entry')).toHaveValue(/^playnote\(snd=2.*track=2/);
});

test('nothing acts on the script behind a dialog @browser', async ({ qrt }) => {
  const choose = await nativeMenu(qrt);
  const page = await qrt.open(NOTE);
  await qrt.retype('at=1', 'at=2');
  choose('saveAs');
  const name = page.getByRole('dialog').getByRole('textbox', { name: 'Name' });
  const offered = await name.inputValue();
  await name.pressSequentially('other');
  for (let count = 0; count < 4; count++) await page.keyboard.press('ControlOrMeta+z');
  await expect(name).toHaveValue(offered);
  await qrt.button('Cancel').focus();
  await page.keyboard.press('ControlOrMeta+z');
  for (const command of ['undo', 'selectAll', 'cut', 'muteAll', 'newScript']) choose(command);
  choose('openPath', 'other.qrt');
  await expect(page.getByText('Close the dialog first')).toBeVisible();
  await qrt.button('OK').click();
  await qrt.button('Cancel').click();
  await qrt.expectScript('playnote(snd=2, at=2)');
});

test("the page's Edit menu goes back to the field that had the focus @browser", async ({ qrt }) => {
  await qrt.context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const page = await qrt.open(NOTE);
  await (await showMap(qrt, 3)).click([2, 1]);
  await page.getByLabel('Playnote entry').focus();
  await qrt.menu('Edit', 'Select All');
  await qrt.menu('Edit', 'Cut');
  await expect(page.getByLabel('Playnote entry')).toHaveValue('');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(NOTE);
  await expect(page.getByText('No notes yet')).toBeHidden();
});

test('on macOS, Option with a key is left to type its character @browser', async ({ qrt }) => {
  await qrt.context.addInitScript(() =>
    Object.defineProperty(navigator, 'platform', { value: 'MacIntel' }),
  );
  await qrt.open(NOTE);
  const typed = {
    KeyN: 'Dead',
    KeyQ: 'œ',
    KeyT: '†',
    Digit1: '¡',
    Digit2: '™',
    Digit3: '#',
    Digit4: '¢',
  };
  const isTaken = (editor, [code, key]) => {
    const options = { code, key, altKey: true, bubbles: true, cancelable: true };
    return !editor.dispatchEvent(new KeyboardEvent('keydown', options));
  };
  for (const entry of Object.entries(typed)) {
    expect(await qrt.editor.evaluate(isTaken, entry), entry[0]).toBe(false);
  }
});

const TWO_NOTES = 'playnote(snd=1)\nplaynote(snd=2, track=2)';

test('beside the map, the caret and the selection follow each other', async ({ qrt }) => {
  const page = await qrt.open(`playnote(snd=1)\n${'//\n'.repeat(200)}playnote(snd=2, track=2)`);
  const map = await showMap(qrt, 10);
  const entry = page.getByLabel('Playnote entry');
  await map.click([1, 2]);
  await expect(page.locator('.selected-note')).toHaveText('playnote(snd=2, track=2)');
  await expect(page.locator('.selected-note')).toBeInViewport();
  await expect(map.canvas).toBeFocused();
  await qrt.editor.press('ArrowUp');
  await expect(entry).toHaveValue('');
  await qrt.editor.press('ControlOrMeta+Home');
  await expect(entry).toHaveValue('playnote(snd=1)');
  await qrt.retype('snd=1', 'snd=1, transp=2');
  await expect(page.getByRole('textbox', { name: 'Pitch' })).toHaveValue('2');
});

test('beside the map, the Edit menu goes to the one last used @browser', async ({ qrt }) => {
  const choose = await nativeMenu(qrt);
  const page = await qrt.open(TWO_NOTES);
  const map = await showMap(qrt, 10);
  await qrt.retype(', track=2', '');
  choose('cut');
  await qrt.expectScript('playnote(snd=1)\nplaynote(snd=2)');
  await qrt.menu('Edit', 'Paste');
  await qrt.expectScript(TWO_NOTES);
  await qrt.menu('Playnotes', 'Delete Selected Notes');
  await qrt.expectScript('playnote(snd=1)\n// playnote(snd=2, track=2)');
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.menu('Edit', 'Select All');
  await qrt.menu('Playnotes', 'Delete Selected Notes');
  await qrt.expectScript('// playnote(snd=1)\n// playnote(snd=2, track=2)');
  await page.keyboard.press('ControlOrMeta+z');
  await map.click([5, 1]);
  choose('selectAll');
  await expect(page.locator('.selected-note')).toHaveCount(2);
  await qrt.menu('Edit', 'Cut');
  await qrt.expectScript('// playnote(snd=1)\n// playnote(snd=2, track=2)');
});

test('selected text limits a load only while the script is in use', async ({ qrt }) => {
  await qrt.open(TWO_NOTES);
  const map = await showMap(qrt, 10);
  await qrt.retype('playnote(snd=1)', '');
  await qrt.button('Load Everything').click();
  await expect(qrt.notice).toContainText('Only line 3 sounds');
  await map.click([5, 4]);
  await qrt.button('Load Everything').click();
  await expect(qrt.notice).toBeEmpty();
});
