import { expect, SETUP, test } from './support/workstation.js';

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test('the small and large editors are one text, and Select All spares the setup', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)');
  await expect(qrt.editor).toHaveText('playnote(snd=1)');
  await qrt.menu('Edit', 'Select All');
  await expect(qrt.editor).toBeFocused();
  await press(page, 'Backspace', 'Backspace');
  await qrt.tab('Playnote Editor');
  await qrt.editor.click();
  await page.keyboard.type('offset=1');
  await qrt.tab('Main');
  await qrt.expectScript('offset=1');
  await page.getByLabel('Setup lines').check();
  await expect(qrt.editor).toContainText('half.wav');
});

test('errors are underlined as you type, and hovering gives the resolved times', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=2, at=1)\nplaynote(snd=1, at=last, transp=12)');
  await page.getByText('last', { exact: true }).hover();
  await expect(page.locator('.cm-tooltip')).toContainText('at=3, 5 s long, ending at 8 on track 1');
  await qrt.retype('transp', 'trnsp');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('trnsp');
});

test('completion offers statements, sounds and arguments', async ({ qrt }) => {
  const page = await qrt.open('');
  await qrt.editor.click();
  for (const [typed, offered] of [
    ['pla', 'playnote'],
    ['2, glis', 'gliss'],
  ]) {
    await page.keyboard.type(typed);
    await expect(page.getByRole('listbox').getByRole('option', { selected: true })).toContainText(
      offered,
    );
    // CodeMirror ignores keys for a moment after the list opens.
    await page.waitForTimeout(150);
    await press(page, 'Enter');
  }
  await page.keyboard.type('0,1');
  await qrt.expectScript('playnote(snd=2, gliss(0,1))');
  await qrt.retype('snd=2', 'snd=');
  await expect(page.getByRole('listbox').getByRole('option')).toHaveText([
    '1half.wav',
    '2quarter.wav',
  ]);
});

test('Emacs keys move, kill and yank, until they are switched off', async ({ qrt }) => {
  const page = await qrt.open('offset=1\noffset=2');
  await qrt.editor.click();
  await press(
    page,
    'Control+a',
    'Control+k',
    'Control+p',
    'Control+e',
    'Control+h',
    'Control+b',
    'Control+d',
    'Control+y',
  );
  await qrt.expectScript('offsetoffset=2\n');
  await press(page, 'Control+/');
  await qrt.expectScript('offset\n');

  await qrt.menu('Options', 'Emacs Keys');
  await qrt.editor.click();
  await press(page, 'ControlOrMeta+a', 'ControlOrMeta+c', 'ArrowRight', 'ControlOrMeta+v');
  await qrt.expectScript('offset\noffset\n');
});

test('search replaces in the score alone', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1) // half');
  await press(page, 'ControlOrMeta+Shift+f');
  await page.getByRole('textbox', { name: 'Find' }).pressSequentially('half');
  await page.getByRole('textbox', { name: 'Replace' }).pressSequentially('all');
  await qrt.button('replace all').click();
  await qrt.expectScript('playnote(snd=1) // all');
});

test('one history covers the text, the table and the faders @quick', async ({ qrt }) => {
  const page = await qrt.open('');
  await qrt.editor.click();
  await page.keyboard.insertText('// words');
  await page.getByLabel('Sound 2 on').uncheck();
  await qrt.tab('Track Control');
  await qrt.button('Solo track 3').click();
  const off = SETUP.replace('quarter.wav"', 'quarter.wav", off');
  await qrt.expectScript('track(3, solo)\n// words', off);
  for (const [lines, setup] of [
    ['// words', off],
    ['// words', SETUP],
    ['', SETUP],
  ]) {
    await press(page, 'ControlOrMeta+z');
    await qrt.expectScript(lines, setup);
  }
  await press(page, 'ControlOrMeta+Shift+z');
  await qrt.expectScript('// words');
});

test('a long line wraps after commas, and never inside a number', async ({ qrt }) => {
  const points = Array.from({ length: 40 }, (_, index) => `${index}.123456,-1.25e-1`);
  await qrt.open(`playnote(snd=1,gliss(${points}))`);
  const rows = await qrt.editor.evaluate((content) => {
    const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
    const byTop = new Map();
    while (walker.nextNode()) {
      for (const [index, character] of [...walker.currentNode.data].entries()) {
        const range = new Range();
        range.setStart(walker.currentNode, index);
        range.setEnd(walker.currentNode, index + 1);
        const { top } = range.getBoundingClientRect();
        byTop.set(top, (byTop.get(top) ?? '') + character);
      }
    }
    return [...byTop.values()];
  });
  expect(rows.length).toBeGreaterThan(3);
  for (const row of rows.slice(0, -1)) expect(row).toMatch(/,$/);
});
