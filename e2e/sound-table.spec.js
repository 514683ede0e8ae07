import { copyFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { signal, WaveFile, writeWav } from '../test/support/audio.js';
import { ffmpeg } from '../test/support/soundfiles.js';
import { lacks } from '../test/support/tools.js';
import { expect, SETUP, test } from './support/workstation.js';

const row = (qrt, name) => qrt.page.getByRole('row', { name: new RegExp(name) });

async function rowMenu(qrt, name, item) {
  await row(qrt, name).getByText(name).click({ button: 'right' });
  await qrt.page.getByRole('menuitem', { name: item }).click();
}

test('a double click auditions, and another stops', async ({ qrt }) => {
  await qrt.open('');
  await expect(row(qrt, 'half.wav').getByRole('cell')).toHaveText([
    '',
    '1',
    'half.wav',
    '0:10.00',
    '44100',
    '1',
    '',
  ]);
  await qrt.page.getByText('half.wav').dblclick();
  await qrt.expectToHear(0.5);
  await qrt.page.getByText('half.wav').dblclick();
  await expect(qrt.log).toContainText('Playback ended');
});

test('insert, replace, toggle and set to null @quick', async ({ qrt }) => {
  copyFileSync(qrt.at('half.wav'), qrt.at('new.wav'));
  await qrt.open('playnote(snd=2)');
  await qrt.choosing('new.wav', () => rowMenu(qrt, 'quarter.wav', 'Insert…'));
  await expect(row(qrt, 'new.wav')).toBeVisible();
  await rowMenu(qrt, 'half.wav', 'Set to null');
  await rowMenu(qrt, 'new.wav', 'Toggle On/Off');
  await qrt.choosing('half.wav', () => rowMenu(qrt, 'quarter.wav', 'Replace…'));
  await qrt.expectScript(
    'playnote(snd=3)',
    'sound(1, null)\nsound(2, "new.wav", off)\nsound(3, "half.wav")\n',
  );
});

test('a gain is typed or slid', async ({ qrt }) => {
  const page = await qrt.open('');
  await qrt.fill('Gain of sound 2', '-20dB');
  await page.getByLabel('Gain of the chosen sound').press('ArrowRight');
  await qrt.fill('Gain of sound 1', '0,5');
  await expect(page.getByLabel('Gain of sound 1')).toHaveJSProperty(
    'validationMessage',
    'Type a factor, or decibels as in -6dB. Use a decimal point, not a comma.',
  );
  await qrt.expectScript('', SETUP.replace('quarter.wav"', 'quarter.wav", gain=0.11'));
});

test('dropped files are copied beside the script, never over another @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  mkdirSync(qrt.at('sounds'));
  writeFileSync(qrt.at('sounds/half.wav'), 'mine');
  writeFileSync(qrt.at('letter.txt'), 'Dear composer');
  await qrt.drop(['half.wav', 'letter.txt'], page.getByRole('region', { name: 'Soundfiles' }));
  await expect(page.getByRole('dialog')).toContainText('letter.txt');
  await qrt.button('OK').click();
  await qrt.expectScript('sound(3, "sounds/half 2.wav")\n');
  expect(readFileSync(qrt.at('sounds/half.wav'), 'utf8')).toBe('mine');
});

test('missing files are marked, and found again a folder at once', async ({ qrt }) => {
  mkdirSync(qrt.at('moved/deeper'), { recursive: true });
  renameSync(qrt.at('half.wav'), qrt.at('moved/half.wav'));
  renameSync(qrt.at('quarter.wav'), qrt.at('moved/deeper/Quarter.wav'));
  await qrt.open('', 'sound(1, "C:\\Users\\Ana\\half.wav")\nsound(2, "quarter.wav")\n');
  await expect(row(qrt, 'half.wav')).toContainText('missing');
  await qrt.choosing('moved', () => qrt.button('Find Missing…').click());
  await qrt.expectScript('', 'sound(1, "moved/half.wav")\nsound(2, "moved/deeper/Quarter.wav")\n');
});

test('a file that changes on disk is reloaded into the playing mix', async ({ qrt }) => {
  await qrt.open('playnote(snd=2)');
  await qrt.button('Loop').click();
  await qrt.button('Play').click();
  await qrt.expectToHear(0.25);
  renameSync(writeWav(qrt.at('edited.wav'), [signal(132_300, () => 0.75)]), qrt.at('quarter.wav'));
  await qrt.expectToHear(0.75);
  await expect(row(qrt, 'quarter.wav')).toContainText('0:03.00');
});

test('the external editor gets the path as one argument, and its absence is explained', async ({
  qrt,
}) => {
  const name = '$(x) <b>&amp;.wav';
  copyFileSync(qrt.at('half.wav'), qrt.at(name));
  writeFileSync(qrt.at('home/.qrtrc'), 'soundEditor: no-such-editor\n');
  const page = await qrt.open('', `sound(1, "${name}")\n`);
  await page.getByText(name).click();
  await page.keyboard.press('ControlOrMeta+e');
  await expect(page.getByRole('dialog')).toContainText(
    'Cannot start the sound editor "no-such-editor"',
  );
  await qrt.button('OK').click();

  writeFileSync(
    qrt.at('editor.cjs'),
    'require("fs").writeFileSync("opened", process.argv.slice(2).join("|"))',
  );
  await qrt.menu('Options', 'Fonts and Sound Editor…');
  await qrt.fill('Sound editor', `"${process.execPath}" editor.cjs -n`);
  await qrt.menu('Soundfiles', 'Edit with External Editor');
  await expect(() =>
    expect(readFileSync(qrt.at('opened'), 'utf8')).toBe(`-n|${qrt.at(name)}`),
  ).toPass();
});

test('track count, timescale and output device', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=2)');
  await qrt.fill('Timescale', '0.25');
  await qrt.fill('Tracks', '20');
  await qrt.expectScript('playnote(snd=2)', `tracks=20\ntimescale=0.25\n${SETUP}`);
  await page.getByLabel('Output device').focus();
  await page.getByLabel('Output device').selectOption('Fake Speakers');
  await expect(() =>
    expect(readFileSync(qrt.at('home/config/settings.json'), 'utf8')).toContain('Fake Speakers'),
  ).toPass();
});

test('a compressed file plays, and cues are shown and completed', async ({ qrt }) => {
  test.skip(lacks('ffmpeg'));
  ffmpeg('-i', qrt.at('quarter.wav'), '-metadata', 'title=<b>Bell</b>', qrt.at('bell.flac'));
  const marked = new WaveFile(readFileSync(qrt.at('half.wav')));
  marked.setCuePoint({ position: 4000, label: 'verse' });
  writeFileSync(qrt.at('marked.wav'), marked.toBuffer());
  const setup = 'sound(1, "marked.wav")\nsound(2, "bell.flac")\n';
  await qrt.open('playnote(snd=1, skip=0)', setup);

  await qrt.page.getByText('bell.flac').hover();
  await expect(qrt.page.getByRole('tooltip')).toContainText('title: <b>Bell</b>');
  await qrt.page.getByRole('cell', { name: 'bell.flac' }).dblclick();
  await qrt.expectToHear(0.25);

  await qrt.retype('skip=0', 'skip=');
  await qrt.page.keyboard.press('Control+Space');
  await qrt.page.getByRole('option', { name: /verse/ }).click();
  await qrt.expectScript('playnote(snd=1, skip="verse")', setup);
});

test('Remove leaves the other numbers and times alone, and asks about a row in use', async ({
  qrt,
}) => {
  const lines = 'playnote(snd=1, dur=3)\nplaynote(snd=2, overlap=1, track=2)\n';
  const page = await qrt.open(lines);
  await rowMenu(qrt, 'half.wav', /^Remove$/);
  await expect(page.getByRole('dialog')).toContainText('used by 1 note');
  await qrt.button('Cancel').click();
  await qrt.expectScript(lines);
  await row(qrt, 'half.wav').press('Delete');
  await qrt.button('Remove').click();
  await qrt.expectScript(
    '// playnote(snd=1, dur=3)\nplaynote(snd=2, track=2, at=2)\n',
    'sound(2, "quarter.wav")\n',
  );
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(lines);
});

test('Remove Unused keeps the rows that notes name, even on a line with an error', async ({
  qrt,
}) => {
  const lines = '// playnote(snd=1)\nplaynote(snd=2)\nplaynote(snd=4, at=\n';
  await qrt.open(lines, `${SETUP}sound(3, null)\nsound(4, "half.wav")\n`);
  await rowMenu(qrt, 'quarter.wav', 'Remove Unused');
  await qrt.expectScript(lines, 'sound(2, "quarter.wav")\nsound(4, "half.wav")\n');
});

test('a column is resized, and is as wide in the next run', async ({ qrt }) => {
  const page = await qrt.open('');
  const width = async () =>
    (await qrt.page.getByRole('columnheader', { name: 'Length' }).boundingBox()).width;
  const before = await width();
  const { x, y } = await page.getByRole('separator', { name: 'Width of Length' }).boundingBox();
  await page.mouse.move(x + 3, y + 10);
  await page.mouse.down();
  await page.mouse.move(x - 27, y + 10, { steps: 3 });
  await page.mouse.up();
  await expect.poll(width).toBe(before + 30);
  await qrt.expectScript('');
  await qrt.stop();
  await qrt.start('piece.qrt');
  await expect.poll(width).toBe(before + 30);
});

test('a dropped folder gives its soundfiles, in order @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  mkdirSync(qrt.at('kit/more'), { recursive: true });
  mkdirSync(qrt.at('empty'));
  for (const name of ['10.wav', '2.wav', '._2.wav', 'more/a.wav', 'notes.txt'])
    copyFileSync(qrt.at('quarter.wav'), qrt.at('kit', name));
  await qrt.drop(['kit', 'empty'], page.getByRole('region', { name: 'Soundfiles' }));
  await expect(page.getByRole('dialog').locator('.message')).toHaveText(
    'empty holds no soundfiles',
  );
  await qrt.button('OK').click();
  await qrt.expectScript(
    'sound(3, "sounds/2.wav")\nsound(4, "sounds/10.wav")\nsound(5, "sounds/a.wav")\n',
  );
});

test('the file dialog makes a new folder, and saves in it @browser', async ({ qrt }) => {
  const page = await qrt.open('');
  await qrt.menu('File', 'Save As…');
  await qrt.button('New Folder').click();
  await qrt.fill('Folder name', 'home');
  await expect(page.getByRole('dialog', { name: 'New Folder' })).toContainText('already a "home"');
  await qrt.fill('Folder name', 'été 2');
  await expect(page.getByRole('textbox', { name: 'Folder', exact: true })).toHaveValue(
    qrt.at('été 2'),
  );
  await qrt.fill('Name', 'copy');
  await expect(() =>
    expect(readFileSync(qrt.at('été 2/copy.qrt'), 'utf8')).toContain('half.wav'),
  ).toPass();
});
