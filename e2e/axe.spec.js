// axe over every tab and dialog, in one session for each theme.
import { writeFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { expect, test } from './support/workstation.js';

const PIECE = `tempo(120)
playnote(snd=1, dur=4) // bed
playnote(snd=2, track=2, at=1, fadein=0.5)
mark(1, "Verse")
cdtrack(at=0, title="Dawn")`;

const DIALOGS = {
  File: ['Open…', 'Open Example…', 'Save As…', 'Write Mix…', 'Burn CD…'],
  Edit: ['Insert Time…', 'Remove Time…'],
  Soundfiles: ['Import from CD or Image…', 'Split at Silences…', 'Fit to Bars…'],
  Playnotes: ['Crossfade Set…', 'Set Tempo from Note…'],
  Options: ['Fonts and Sound Editor…'],
  Help: ['Language Reference', 'Shortcuts and Gestures', 'About QRt'],
};

for (const theme of ['dark', 'light']) {
  test(`axe finds nothing serious in the ${theme} theme @browser`, async ({ qrt }) => {
    test.slow();
    let page = await qrt.open(PIECE);
    const found = [];
    const check = async (place, within = 'body') => {
      const { violations } = await new AxeBuilder({ page })
        .setLegacyMode()
        .options({ resultTypes: ['violations'] })
        .include(within)
        .analyze();
      for (const { id, impact, nodes } of violations) {
        if (impact !== 'serious' && impact !== 'critical') continue;
        for (const { html, any } of nodes.slice(0, 3))
          found.push(`${place}: ${id}: ${html.slice(0, 120)} ${any[0]?.message ?? ''}`);
      }
    };
    await expect(qrt.notice).toBeEmpty();
    if (theme === 'light') await qrt.menu('Options', 'Light Theme');
    for (const tab of ['Main', 'Track Control', 'Playnote Editor']) {
      await qrt.tab(tab);
      await check(tab);
    }
    await qrt.tab('Track Map');
    await page.keyboard.press('n');
    await page.keyboard.press('ControlOrMeta+Shift+o');
    await page.getByRole('application', { name: 'Source' }).waitFor();
    await check('Track Map');

    for (const [title, labels] of Object.entries(DIALOGS)) {
      for (const label of labels) {
        await qrt.menu(title, label);
        await page.getByRole('dialog').waitFor();
        await check(label, '[role=dialog]');
        await page.getByRole('dialog').locator('footer button').first().click();
      }
    }

    await qrt.menu('File', 'Save As…');
    await qrt.button('New Folder').click();
    await check('New Folder', '[role=dialog]');
    await qrt.button('Cancel').click();
    await qrt.button('Cancel').click();

    writeFileSync(qrt.at('piece.qrt'), 'sound(1, "gone.wav")\nplaynote(snd=1, trak=1)');
    await qrt.tab('Main');
    await expect(qrt.notice).toContainText('error');
    await check('Main, with errors');

    await qrt.retype('trak', 'track');
    await expect.poll(() => qrt.backups()).toHaveLength(1);
    await qrt.stop('SIGKILL');
    page = await qrt.start();
    await page.getByRole('dialog').waitFor();
    await check('Recovery', '[role=dialog]');
    expect(found).toEqual([]);
  });
}
