// The windows say when the text, its file, what sounds and what is written are not the same.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, SETUP, test } from './support/workstation.js';

const banner = (qrt) => qrt.page.getByRole('alert', { name: 'Script file' });

async function type(qrt, text) {
  await qrt.editor.click();
  await qrt.page.keyboard.insertText(text);
}

test('another editor’s change is heard while playing, and one that clashes is asked about', async ({
  qrt,
}) => {
  await qrt.open('playnote(snd=1)');
  await qrt.button('Loop').click();
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5);
  writeFileSync(qrt.at('piece.qrt'), `${SETUP}playnote(snd=1, gain=0.5)`);
  await qrt.expectToHear(0.25);
  await type(qrt, ' // mine');
  await expect.poll(() => qrt.backups()).toHaveLength(1);
  writeFileSync(qrt.at('piece.qrt'), `${SETUP}// theirs`);
  await expect(banner(qrt).getByRole('button')).toHaveText(['Reload', 'Keep Mine', 'Save As…']);
  await qrt.button('Reload').click();
  await expect(qrt.editor).toHaveText('// theirs');
  await qrt.menu('Edit', 'Undo');
  await expect(qrt.editor).toContainText('// mine');
});

test('recovery says that the file is newer, and Save asks', async ({ qrt }) => {
  await qrt.open('');
  await type(qrt, '// mine');
  await expect.poll(() => qrt.backups()).toHaveLength(1);
  await qrt.stop('SIGKILL');
  writeFileSync(qrt.at('piece.qrt'), `${SETUP}// theirs`);
  const page = await qrt.start();
  await expect(page.getByRole('dialog')).toContainText('The file on disk is newer');
  await qrt.button('Recover').click();
  await expect(qrt.editor).toHaveText('// mine');
  await qrt.button('Save').click();
  await expect(page.getByRole('dialog')).toContainText('changed on disk');
  expect(readFileSync(qrt.at('piece.qrt'), 'utf8')).toBe(`${SETUP}// theirs`);
});

test('once the server has died, the page offers its text @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  await qrt.shell.stop('SIGKILL');
  await expect(banner(qrt)).toContainText('only in this page');
  await type(qrt, '// après');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    qrt.button('Download Script').click(),
  ]);
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    'piece.qrt',
    `${SETUP}// après`,
  ]);
});

test('Write Mix and Burn CD name a forgotten solo', async ({ qrt }) => {
  const page = await qrt.open('track(2, solo)\nplaynote(snd=1)\nplaynote(snd=2, track=2)');
  for (const command of ['Write Mix…', 'Burn CD…']) {
    await qrt.menu('File', command);
    await expect(page.getByRole('dialog')).toContainText(
      'Track 2 is soloed, so track 1 is left out',
    );
    await page.keyboard.press('Escape');
  }
});

test('with a file missing, the rest plays', async ({ qrt }) => {
  await qrt.open('sound(3, "gone.wav")\nplaynote(snd=1)\nplaynote(snd=3, track=2)');
  await expect(qrt.notice).toContainText('gone.wav cannot be read; 1 note is left out');
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5);
});

test('an error leaves the status bar with its cause', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=7)');
  await expect(page.getByRole('contentinfo')).toContainText('there is no sound 7');
  await qrt.retype('7', '1');
  await expect(page.getByRole('contentinfo')).not.toContainText('sound 7');
});
