// Filters, sends, loops, the reverb and the ceiling in the windows, by the text and the audio.
import { writeFileSync } from 'node:fs';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const NOTE = 'playnote(snd=1, dur=4)';
const LOUD = 'playnote(snd=1, dur=4, gain=3, fadein=0.1, fadeout=0.1)';
const CEILING = 'output(ceiling=-1dB)\n';
const note = (rest) => `playnote(snd=1, dur=4${rest})`;

async function inspect(qrt) {
  await qrt.open(NOTE);
  await (await showMap(qrt, 10)).click([2, 1]);
  await qrt.button('Effects').click();
  return qrt.page;
}

async function dragToLeftEnd(page, name) {
  const { x, y, width, height } = await page.getByRole('slider', { name }).boundingBox();
  await page.mouse.move(x + width - 6, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x - 10, y + height / 2, { steps: 5 });
  await page.mouse.up();
}

test('the inspector sets filters, bands and the send, and a drag is one step', async ({ qrt }) => {
  const page = await inspect(qrt);
  await dragToLeftEnd(page, 'Low-pass slider');
  await qrt.expectScript(note(', lowpass=20'));
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(NOTE);

  await qrt.fill('Band-pass', '1.2k');
  await qrt.fill('Q', '3');
  await qrt.fill('Send', '-9');
  await qrt.button('Add an EQ band').click();
  await qrt.button('Add an EQ band').click();
  await qrt.fill('EQ 2 gain', '-4');
  await qrt.button('Remove EQ 1').click();
  await qrt.expectScript(note(', bandpass=1200, q=3, reverb=-9dB, eq(1000,-4dB,1)'));
  await qrt.button('Remove EQ 1').click();
  await qrt.fill('Band-pass', 'off');
  await qrt.fill('Q', '0.707');
  await qrt.fill('Send', '');
  await qrt.expectScript(NOTE);
});

test('a loop keeps its part through changes of length, pitch and skip', async ({ qrt }) => {
  const page = await inspect(qrt);
  const loop = page.getByRole('checkbox', { name: 'Loop' });
  await loop.check();
  await qrt.fill('Loop crossfade', '3');
  await qrt.expectScript(note(', end=4, loop=2'));
  await qrt.button('Effects').click();
  await qrt.fill('Length', '30');
  await qrt.fill('Pitch', '12');
  await qrt.fill('Skip', '9');
  await qrt.expectScript('playnote(snd=1, dur=30, loop=2, transp=12, skip=6)');
  await qrt.button('Effects').click();
  await loop.uncheck();
  await qrt.expectScript('playnote(snd=1, transp=12, skip=6)');
});

test('a track’s filter and the ceiling are heard, and the reduction shows', async ({ qrt }) => {
  const long = 'playnote(snd=1)';
  const page = await qrt.open(long);
  await qrt.tab('Track Control');
  await qrt.button('Loop').click();
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5);
  await qrt.fill('Track 1 high-pass', '200');
  await qrt.expectToHear(0);
  await qrt.fill('Track 1 high-pass', 'off');
  // The ceiling aims 0.05 dB low, and the sound is at −6.02 dB.
  await qrt.fill('Ceiling level', '-12');
  await qrt.expectToHear(10 ** (-12.05 / 20));
  await expect(page.getByLabel('Gain reduction', { exact: true })).toHaveText('-6.0');
  await qrt.expectScript(`output(ceiling=-12dB)\n${long}`);
  await page.getByRole('checkbox', { name: 'Ceiling' }).uncheck();
  await qrt.expectToHear(0.5);
  await qrt.expectScript(long);
});

test('the send and the room are written, and idle lines go', async ({ qrt }) => {
  const page = await qrt.open(NOTE);
  await qrt.tab('Track Control');
  await qrt.fill('Track 1 send', '-6');
  await qrt.fill('Predelay', '0.05');
  await dragToLeftEnd(page, 'Decay slider');
  await qrt.expectScript(`track(1, reverb=-6dB)\nreverb(predelay=0.05, decay=0.2)\n${NOTE}`);
  await page.keyboard.press('ControlOrMeta+z');
  await qrt.expectScript(`track(1, reverb=-6dB)\nreverb(predelay=0.05)\n${NOTE}`);
  const response = page.getByRole('combobox', { name: 'Reverb' });
  await response.selectOption('2');
  await qrt.expectScript(`track(1, reverb=-6dB)\nreverb(snd=2)\n${NOTE}`);
  await response.selectOption('');
  await qrt.fill('Track 1 send', 'off');
  await qrt.expectScript(NOTE);
});

test('Write Mix offers the ceiling for a mix that clips', async ({ qrt }) => {
  const page = await qrt.open(LOUD);
  await qrt.menu('File', 'Write Mix…');
  await qrt.choosing('loud.wav', () => qrt.button('Write…').click());
  await qrt.button('Set a Ceiling and Write Again').click();
  await expect(qrt.log).toContainText(/Hz, peak -1(\.1)? dB/);
  await qrt.expectScript(CEILING + LOUD);
  await qrt.menu('File', 'Write Mix…');
  await page.getByRole('combobox', { name: 'Files' }).selectOption('stems');
  await expect(page.getByRole('dialog')).toContainText('The ceiling does not act on stems');
});

test('Burn CD offers the ceiling, and then burns', async ({ qrt }) => {
  const page = await qrt.open(LOUD);
  await qrt.menu('File', 'Burn CD…');
  await qrt.choosing('rehearsal.cue', () =>
    page
      .getByRole('combobox', { name: 'Drive' })
      .selectOption({ label: 'A virtual drive, to rehearse…' }),
  );
  await qrt.button('Burn').click();
  await qrt.button('Set a Ceiling and Burn').click();
  await expect(page.getByRole('dialog', { name: 'The disc is ready' })).toBeVisible();
  await qrt.button('OK').click();
  await qrt.expectScript(CEILING + LOUD);
});

test('completion, hover and Help know the words', async ({ qrt }) => {
  const page = await qrt.open('', SETUP);
  await qrt.editor.click();
  await page.keyboard.press('ControlOrMeta+End');
  for (const [typed, offered] of [
    ['rever', 'the room to which'],
    ['b(snd=', 'quarter'],
    ['2)\nplaynote(snd=1, dur=1, loo', 'repeats skip to end'],
    ['p=0, eq', 'a peaking band'],
  ]) {
    await page.keyboard.type(typed);
    await expect(page.getByRole('option', { name: offered })).toBeVisible();
  }
  await page.keyboard.press('Escape');
  await qrt.editor.getByText('loop', { exact: true }).hover();
  await expect(page.locator('.note-hover')).toContainText('loop=S: repeats');
  await qrt.menu('Help', 'Language Reference');
  await expect(page.getByRole('heading', { name: 'Shaping the sound' }).last()).toBeAttached();
});

test('a script that is a sound is followed as it changes', async ({ qrt }) => {
  const section = (seconds) =>
    writeFileSync(qrt.at('section.qrt'), `${SETUP}playnote(snd=1, dur=${seconds})`);
  section(2);
  await qrt.open('playnote(snd=1, at=1)', 'sound(1, "section.qrt")\n');
  const status = qrt.page.getByRole('contentinfo');
  await expect(status).toContainText('0:03.000');
  section(3.5);
  await expect(status).toContainText('0:04.500');
});
