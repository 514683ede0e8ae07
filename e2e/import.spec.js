import { writeFileSync } from 'node:fs';
import { midiFile, note } from '../test/support/midi.js';
import { expect, test } from './support/workstation.js';

test('a MIDI file is imported from the menu, and by a drop that asks about unsaved work', async ({
  qrt,
}) => {
  writeFileSync(qrt.at('one.mid'), midiFile([[[0, 0xc0, 5], ...note(480, 67)]]));
  writeFileSync(qrt.at('two.mid'), midiFile([note(960, 36, 480, 9)]));
  const page = await qrt.open('');
  await qrt.choosing('one.mid', () => qrt.menu('File', 'Import…'));
  await qrt.choosing('half.wav', () => qrt.button('Choose Sounds…').click());
  await expect(page.getByRole('dialog')).toContainText('program changes (1)');
  await qrt.button('OK').click();
  await expect(qrt.editor).toContainText('at=1|2');

  await qrt.drop(['two.mid'], qrt.editor);
  await qrt.button('Choose Later').click();
  await qrt.button('Don’t Save').click();
  await expect(page.getByRole('dialog')).toContainText('1 null row');
  await qrt.button('OK').click();
  await expect(qrt.editor).toContainText('at=1|3');
  await expect(page.getByRole('cell', { name: 'null Bass Drum 1' })).toBeVisible();
});
