import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from './support/workstation.js';

test('a piece goes to REAPER and comes back, and is saved with relative paths', async ({ qrt }) => {
  mkdirSync(qrt.at('out'));
  const page = await qrt.open(
    'playnote(snd=1, dur=2, fadein=0.5) // first\nplaynote(snd=2, at=2, lowpass=900)\n',
  );
  await qrt.menu('File', 'Export Project…');
  await qrt.choosing('out/piece.rpp', () => qrt.button('For REAPER…').click());
  await expect(page.getByRole('dialog')).toContainText('Rendered 1 note for a filter');
  await qrt.button('OK').click();

  await qrt.choosing('out/piece.rpp', () => qrt.menu('File', 'Import…'));
  await expect(qrt.editor).toContainText('at=0, dur=2, fadein=0.5) // first');
  await qrt.choosing('out/back.qrt', () => qrt.menu('File', 'Save As…'));
  await expect(() =>
    expect(readFileSync(qrt.at('out/back.qrt'), 'utf8')).toContain('"Media/half.wav"'),
  ).toPass();
});
