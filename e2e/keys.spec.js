// The workstation without a mouse. Controls are found only by role and name.
import { readFileSync } from 'node:fs';
import { expect, test } from './support/workstation.js';

const mapOf = (page) => page.getByRole('application', { name: 'Track map' });

/** Gives a function that presses keys, and waits for the live region to say something. */
const listener = (page) => async (keys, words) => {
  for (const key of keys.split(' ')) await page.keyboard.press(key);
  await expect(page.getByRole('status', { name: 'Announcements' })).toContainText(words);
};

async function pressUntil(page, key, control) {
  for (let count = 0; count < 30; count++) {
    if (await control.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press(key);
  }
  await expect(control).toBeFocused();
}

test('a short piece is made by keys alone @browser @quick', async ({ qrt }) => {
  const page = await qrt.start();
  const { keyboard } = page;
  const hear = listener(page);
  const answer = async (name) => {
    await expect(page.getByRole('textbox', { name: 'Name' })).toBeFocused();
    await keyboard.press('ControlOrMeta+a');
    await keyboard.type(qrt.at(name));
    await keyboard.press('Enter');
    await expect(page.getByRole('dialog')).toBeHidden();
  };
  await expect(page.getByRole('region', { name: 'Soundfiles' })).toBeFocused();
  await keyboard.press('ControlOrMeta+i');
  await answer('half.wav');
  await keyboard.press('Alt+4');
  await expect(mapOf(page)).toBeFocused();
  await pressUntil(page, 'Tab', page.getByRole('textbox', { name: 'Playnote entry' }));
  await keyboard.type('playnote(snd=1) // bed');
  await hear('Enter', 'Added bed, track 1, at 0:00.000, 10 s long');
  await expect(mapOf(page)).toBeFocused();

  const second = 'Alt+Shift+ArrowRight';
  await hear('n', 'Selected bed, track 1, at 0:00.000, 10 s long');
  await hear(`${second} b`, 'Trimmed bed, track 1, at 0:01.000, 9 s long');
  await hear('Alt+ArrowRight Alt+ArrowRight Shift+B', 'Set fade in 0.2 s on bed');
  await hear(`Home ${second} ${second} e`, 'Trimmed bed, track 1, at 0:01.000, 2 s long');
  await hear('Alt+Shift+ArrowLeft Shift+E', 'Set fade out 1 s on bed');
  await hear('ControlOrMeta+c End Alt+ArrowDown', 'Track 2');
  await hear('ControlOrMeta+v', 'Added bed, track 2, at 0:03.000, 2 s long');
  await hear('-', 'Set gain -1 dB on bed');
  await hear('ControlOrMeta+z', 'Set gain 0 dB on bed');
  await hear('Shift+P', 'Selected 2 notes');
  await hear('r', 'Range from 0:01.000 to 0:05.000');
  await hear(`Home i ${second} o`, 'Range from 0:01.000 to 0:02.000');
  await expect(page.getByRole('textbox', { name: 'Play to' })).toHaveValue('0:02.000');

  await keyboard.press('Shift+F10');
  await pressUntil(page, 'ArrowDown', page.getByRole('menuitemcheckbox', { name: 'Reverse' }));
  await hear('Enter', 'on 2 notes');
  await expect(mapOf(page)).toBeFocused();

  await keyboard.press('F10');
  await expect(page.getByRole('menuitem', { name: 'File', exact: true })).toBeFocused();
  await keyboard.press('Enter');
  await pressUntil(page, 'ArrowDown', page.getByRole('menuitem', { name: 'Write Mix…' }));
  await keyboard.press('Enter');
  await pressUntil(page, 'Shift+Tab', page.getByRole('textbox', { name: 'Title' }));
  await keyboard.type('By Keys');
  await keyboard.press('Enter');
  await answer('piece.flac');
  await expect(page.getByRole('status', { name: 'Announcements' })).toContainText('piece.flac');
  expect(readFileSync(qrt.at('piece.flac'), 'latin1')).toMatch(/^fLaC.*TITLE=By Keys/s);
  await expect(mapOf(page)).toBeFocused();
});

test('F6 goes round the panes, Escape leaves the menus, and errors are said @browser', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)');
  const hear = listener(page);
  await page.keyboard.press('Alt+4');
  for (const keys of [
    ['F10', 'Escape'],
    ['F10', 'Enter', 'Escape'],
    ['F6', 'Shift+F6'],
  ]) {
    for (const key of keys) await page.keyboard.press(key, { delay: 50 });
    await expect(mapOf(page)).toBeFocused();
  }
  await hear('b', 'First select a note');
  await page.keyboard.press('Escape');
  await expect(mapOf(page)).toBeFocused();
  await pressUntil(page, 'F6', page.getByRole('region', { name: 'Transport' }));
  await pressUntil(page, 'F6', qrt.editor);
  await hear('x', 'Error on line 3');
  await hear('Backspace', 'No errors');
});

test('Space plays after a click or a field, and presses a button reached by Tab', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=1, track=2)');
  const playAndStop = async () => {
    await page.keyboard.press('Space');
    await expect(qrt.button('Stop')).toBeEnabled();
    await page.keyboard.press('Space');
    await expect(qrt.button('Stop')).toBeDisabled();
  };
  await qrt.fill('Play from', '1');
  await playAndStop();
  await qrt.tab('Track Map');
  await qrt.button('Mute track 1').click();
  await playAndStop();
  await expect(qrt.button('Mute track 1')).toHaveAttribute('aria-pressed', 'true');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Space');
  await expect(qrt.button('Solo track 1')).toHaveAttribute('aria-pressed', 'true');
  await expect(qrt.button('Stop')).toBeDisabled();
  await page.getByRole('textbox', { name: 'Play from' }).press('Escape');
  await expect(mapOf(page)).toBeFocused();
});
