import { readdirSync, readFileSync } from 'node:fs';
import { readWav } from '../test/support/audio.js';
import { expect, SETUP, test } from './support/workstation.js';

test('Write Mix offers what each format has, and writes an album', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=1, dur=1)\ncdtrack(at=0, title="Dawn")\ncdtrack(at=0.5, title="Dusk")',
  );
  const choice = (name) => page.getByRole('dialog').getByRole('combobox', { name });
  await qrt.menu('File', 'Write Mix…');
  await choice('Sample rate').selectOption('96000');
  await qrt.choosing('high.wav', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('high.wav');
  expect(readWav(qrt.at('high.wav')).channels[0]).toHaveLength(96_000);

  await qrt.menu('File', 'Write Mix…');
  await choice('Format').selectOption('Opus');
  await expect(choice('Sample rate').locator('option')).toHaveText(['48000 Hz']);
  await choice('Format').selectOption('MP3');
  await expect(choice('Sample size')).toHaveCount(0);
  await choice('Bit rate').selectOption('128');
  await choice('Files').selectOption('tracks');
  await qrt.choosing('album', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('Wrote 2 tracks');
  expect(readdirSync(qrt.at('album'))).toEqual(['01 Dawn.mp3', '02 Dusk.mp3']);
  // MPEG-1 layer III at 128 kbit/s and 44.1 kHz.
  const bytes = readFileSync(qrt.at('album/02 Dusk.mp3'));
  expect(bytes.subarray(bytes.indexOf(0xff)).toString('hex', 0, 3)).toBe('fffb90');
});

test('a typed extension picks the format, and a fold to stereo is said first', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1, dur=1)', `speakers(45, -45, 135, -135)\n${SETUP}`);
  const format = page.getByRole('combobox', { name: 'Format' });
  await qrt.menu('File', 'Write Mix…');
  await qrt.choosing('folded.mp3', () => qrt.button('Write…').click());
  await expect(page.getByRole('dialog')).toContainText('MP3 folds the 4 speakers down to stereo');
  await qrt.button('Cancel').click();
  await qrt.menu('File', 'Write Mix…');
  await format.selectOption('MP3');
  await expect(page.getByRole('dialog')).toContainText('MP3 folds the 4 speakers down to stereo');
  await qrt.choosing('ring.wav', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('ring.wav:');
  expect(readWav(qrt.at('ring.wav')).channels).toHaveLength(4);
});

test('a binaural mix is written without talk of a fold', async ({ qrt }) => {
  const page = await qrt.open(
    'playnote(snd=1, dur=1, azimuth=90)',
    `speakers(45, -45, 135, -135)\n${SETUP}`,
  );
  const dialog = page.getByRole('dialog');
  await qrt.menu('File', 'Write Mix…');
  await dialog.getByRole('checkbox', { name: 'Binaural' }).check();
  await qrt.choosing('ears.mp3', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText(/ears\.mp3.*binaural/);
  await qrt.menu('File', 'Write Mix…');
  await dialog.getByRole('combobox', { name: 'Format' }).selectOption('MP3');
  await expect(dialog.getByRole('checkbox', { name: 'Binaural' })).toBeChecked();
  await expect(dialog).not.toContainText('folds the 4 speakers');
});
