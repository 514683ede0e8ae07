import { signal, writeWav } from '../test/support/audio.js';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const SIDE = 'sound(1, "side.wav")\n';

/** Sound from 1 to 6 s, and from 8 to 13 s. */
function writeSide(qrt) {
  const isOn = (seconds) => seconds % 7 >= 1 && seconds % 7 < 6;
  writeWav(
    qrt.at('side.wav'),
    [signal(14 * 7500, (frame) => (isOn(frame / 7500) ? 0.5 * Math.sin(frame) : 0))],
    { rate: 7500 },
  );
}

async function expectPieces(qrt, speed) {
  await expect(qrt.page.getByRole('status').filter({ hasText: 'Pieces' })).toContainText(
    '0:00.8, 0:07.8',
  );
  await qrt.button('Make 2 Notes').click();
  await expect(qrt.editor).toContainText(
    new RegExp(`skip=7.8.*cdtrack\\(at=${speed === 2 ? '4.9' : '7'}\\)`),
  );
}

test('a soundfile is split at its silences, in one step of undo', async ({ qrt }) => {
  writeSide(qrt);
  await qrt.open('', SIDE);
  await qrt.page.getByText('side.wav').click();
  await qrt.menu('Soundfiles', 'Split at Silences…');
  await expectPieces(qrt, 1);
  await qrt.menu('Edit', 'Undo');
  await qrt.expectScript('', SIDE);
});

test('a note is split where its pieces sounded', async ({ qrt }) => {
  writeSide(qrt);
  await qrt.open('playnote(snd=1, at=1, transp=12) // fast', SIDE);
  await qrt.editor.click();
  await qrt.menu('Playnotes', 'Split Note at Silences…');
  await expectPieces(qrt, 2);
  await expect(qrt.editor).toContainText(/at=1.4, transp=12, skip=0.8, end=6.5\d*\) \/\/ fast/);
});

test('two notes that overlap are crossfaded', async ({ qrt }) => {
  await qrt.open('playnote(snd=1)\nplaynote(snd=1, at=7)');
  const map = await showMap(qrt, 17);
  await map.canvas.press('ControlOrMeta+a');
  await qrt.menu('Playnotes', /^Crossfade$/);
  await qrt.expectScript(
    'track(1, layers=on)\nplaynote(snd=1, fadeout(3, trig))\nplaynote(snd=1, at=7, fadein(3, trig))',
  );
});

test('songs become a set after the end of the mix', async ({ qrt }) => {
  test.skip(qrt.isElectron, 'it picks several files in the dialog of the page');
  await qrt.open('playnote(snd=2)\n');
  await qrt.menu('Playnotes', 'Crossfade Set…');
  const dialog = qrt.page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'half.wav' }).click();
  await dialog.getByRole('button', { name: 'quarter.wav' }).click({ modifiers: ['ControlOrMeta'] });
  await dialog.getByRole('button', { name: 'Open' }).click();
  await qrt.fill('Fade time', '0.5');
  await qrt.button('Arrange 2 Songs').click();
  await qrt.expectScript(
    `playnote(snd=2)
cdtrack(at=2, title="half")
playnote(snd=3, track=1, at=2, fadeout=0.5)
cdtrack(at=11.75, title="quarter")
playnote(snd=4, track=2, at=11.5, fadein=0.5)
`,
    `${SETUP}sound(3, "half.wav")\nsound(4, "quarter.wav")\n`,
  );
});
