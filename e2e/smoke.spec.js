// Needs no sound device and no other program, so it can run on any system.
import { readWav } from '../test/support/audio.js';
import { expect, test } from './support/workstation.js';

test('the window opens, and the mixer writes a file @smoke @quick', async ({ qrt }) => {
  qrt.env = { QRT_PORTAUDIO: qrt.at('absent') };
  await qrt.open('playnote(snd=2, gain=2)');
  await qrt.menu('File', 'Write Mix…');
  await qrt.choosing('mix.wav', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('mix.wav: 0:02.000');
  expect(readWav(qrt.at('mix.wav')).channels[0][0]).toBe(2 ** 22);
});
