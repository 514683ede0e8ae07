import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, SETUP, test } from './support/workstation.js';

async function type(qrt, text) {
  await qrt.editor.click();
  await qrt.page.keyboard.insertText(text);
}

test('saving changes no byte but those edited', async ({ qrt }) => {
  const bytes = (gain) =>
    Buffer.from(
      `\ufeffsound(1, “half.wav”)\r\n// é\u00a0\rplaynote(snd=1, gain=${gain})\n`,
      'utf16le',
    );
  writeFileSync(qrt.at('piece.qrt'), bytes(3));
  await qrt.start('piece.qrt');
  await qrt.retype('3', '0.5');
  await qrt.button('Save').click();
  await expect.poll(() => readFileSync(qrt.at('piece.qrt'))).toEqual(bytes(0.5));
});

test('Save As in another folder keeps the sounds, and the script is among the recent files', async ({
  qrt,
}) => {
  await qrt.open('playnote(snd=1)');
  mkdirSync(qrt.at('drafts'));
  await qrt.choosing('drafts/two', () => qrt.menu('File', 'Save As…'));
  await expect(qrt.log).toContainText('Saved');
  expect(readFileSync(qrt.at('drafts/two.qrt'), 'utf8')).toBe(
    'sound(1, "../half.wav")\nsound(2, "../quarter.wav")\nplaynote(snd=1)',
  );
  if (qrt.isElectron) return;
  await qrt.page.getByRole('menuitem', { name: 'File', exact: true }).click();
  await qrt.page.getByRole('menuitem', { name: 'Open Recent' }).click();
  await qrt.page.getByRole('menuitem', { name: 'piece.qrt' }).click();
  await expect(qrt.page).toHaveTitle('piece.qrt — QRt');
});

test('unsaved changes are asked about before New', async ({ qrt }) => {
  const page = await qrt.open('');
  await type(qrt, '// mine');
  await qrt.menu('File', 'New');
  await qrt.button('Cancel').click();
  await expect(qrt.editor).toHaveText('// mine');
  await qrt.menu('File', 'New');
  await page.getByRole('dialog').getByRole('button', { name: 'Save', exact: true }).click();
  await expect(page).toHaveTitle('Untitled — QRt');
  expect([readFileSync(qrt.at('piece.qrt'), 'utf8'), qrt.backups()]).toEqual([
    `${SETUP}// mine`,
    [],
  ]);
});

test('the browser asks before closing over unsaved changes, and Quit ends the process @browser', async ({
  qrt,
}) => {
  const page = await qrt.open('');
  await type(qrt, '// mine');
  await expect(page).toHaveTitle('• piece.qrt — QRt');
  const [question] = await Promise.all([
    page.waitForEvent('dialog'),
    page.close({ runBeforeUnload: true }),
  ]);
  await question.dismiss();
  await qrt.menu('File', 'Quit');
  await qrt.button('Don’t Save').click();
  expect([await qrt.shell.exited, qrt.backups()]).toEqual([[0, null], []]);
});

test('a script that changed on disk is not saved over without a warning', async ({ qrt }) => {
  const page = await qrt.open('');
  await type(qrt, '// mine');
  writeFileSync(qrt.at('piece.qrt'), '// theirs');
  await qrt.button('Save').click();
  await expect(page.getByRole('dialog')).toContainText('changed on disk');
  expect(readFileSync(qrt.at('piece.qrt'), 'utf8')).toBe('// theirs');
  await qrt.button('Overwrite').click();
  await qrt.expectScript('// mine');
});

test('work is recovered after a kill', async ({ qrt }) => {
  await qrt.open('');
  await type(qrt, '// a night’s work');
  await expect.poll(() => qrt.backups()).toEqual([expect.stringContaining('a night’s work')]);
  await qrt.stop('SIGKILL');
  await qrt.start();
  await qrt.button('Recover').click();
  await expect(qrt.editor).toHaveText('// a night’s work');
  await qrt.expectScript('// a night’s work');
  await expect.poll(() => qrt.backups()).toEqual([]);
});

test('edits outlive a lost socket and a reload @browser', async ({ qrt, context }) => {
  let isDown = false;
  let current;
  await context.routeWebSocket(/socket/, (socket) => {
    current = socket;
    if (isDown) socket.close();
    else socket.connectToServer();
  });
  const page = await qrt.open('');
  await type(qrt, '// before');
  isDown = true;
  await current.close();
  await expect(qrt.notice).toContainText('connection to QRt is lost');
  await page.keyboard.insertText(' and during');
  isDown = false;
  await expect.poll(() => qrt.backups()).toEqual([expect.stringContaining('and during')]);
  page.on('dialog', (dialog) => dialog.accept());
  await page.reload();
  await expect(qrt.editor).toHaveText('// before and during');
});

test('New forgets the chosen track, the peak and the status', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1, track=2, dur=0.2)');
  await qrt.button('Play').click();
  await expect(page.getByRole('contentinfo')).toContainText('Playback ended');
  await qrt.tab('Track Map');
  await qrt.button('Track 2').click();
  await qrt.menu('File', 'New');
  await expect(qrt.button('Track 1')).toHaveAttribute('aria-pressed', 'true');
  await expect(page.getByRole('contentinfo')).toHaveText(/^0 notes/);
  await qrt.tab('Track Control');
  await expect(page.getByLabel('Left peak hold')).not.toHaveText(/\d/);
});
