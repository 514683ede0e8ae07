import { mkdirSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { trimSilence } from '../test/support/audio.js';
import { expect, test } from './support/workstation.js';

async function playInLoop(qrt) {
  await qrt.button('Loop').click();
  await qrt.button('Play').click();
}

test('an edit is heard in the playing mix, and an error leaves the last good one', async ({
  qrt,
}) => {
  await qrt.open('playnote(snd=1, gain=1)');
  await playInLoop(qrt);
  await qrt.expectToHear(0.5);
  await qrt.retype('gain=1', 'gain=0.5');
  await qrt.expectToHear(0.25);
  await qrt.retype('5)', '5');
  await expect(qrt.notice).toContainText('1 error; the last good mix sounds');
  await expect(qrt.page.getByRole('list', { name: 'Problems' })).toContainText('missing ")"');
  await qrt.expectToHear(0.25);

  await qrt.button('Write Mix…').click();
  await qrt.choosing('mix.wav', () => qrt.button('Write…').click());
  await expect(qrt.page.getByRole('dialog')).toContainText('piece.qrt:3:');
});

test('without auto-update, notes wait for the load buttons and faders do not', async ({ qrt }) => {
  await qrt.open('playnote(snd=1, gain=1)');
  await qrt.page.getByLabel('Auto-update').uncheck();
  await playInLoop(qrt);
  await qrt.retype('gain=1', 'gain=0.5');
  await expect(qrt.notice).toContainText('not loaded yet');
  await qrt.fill('Gain of sound 1', '0.8');
  await qrt.expectToHear(0.4);
  await qrt.button('Reload Playnotes').click();
  await qrt.expectToHear(0.2);
  await expect(qrt.notice).toBeEmpty();
});

test('Load Everything with a selection plays just those lines, and says so', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1, dur=2)\nplaynote(snd=2, track=2)');
  await qrt.editor.click();
  await page.keyboard.press('Shift+Home');
  await qrt.button('Load Everything').click();
  await expect(qrt.notice).toContainText('Only line 4 sounds');
  await playInLoop(qrt);
  await qrt.expectToHear(0.25);
  await qrt.button('Load all').click();
  await qrt.expectToHear(0.75);
});

test('play from and to, pause, lap, stop and rewind', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)');
  const clock = page.getByRole('timer');
  await expect(qrt.button('Stop')).toBeDisabled();
  await qrt.fill('Play from', '0:02');
  await qrt.fill('Play to', '2.25');
  await qrt.button('Play').click();
  await expect(qrt.log).toContainText('Playback ended');
  expect(trimSilence(qrt.heard()[0]).filter(Boolean)).toHaveLength(11025);

  await qrt.fill('Play to', '');
  await qrt.button('Play').click();
  await expect(clock).toHaveText(/0:02.[3-9]|0:0[3-9]/);
  await qrt.button('Pause').click();
  await qrt.expectToHear(0);
  await expect(async () => {
    await qrt.button('Lap').click();
    expect(await page.getByLabel('Lap time').textContent()).toBe(await clock.textContent());
  }).toPass();
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5);
  await qrt.button('Stop').click();
  await expect(clock).toHaveText('0:02.000');
  await qrt.button('Rewind').click();
  await expect(clock).toHaveText('0:00.000');
});

test('Kill Everything lets go of the device and the files @browser', async ({ qrt }) => {
  test.skip(process.platform !== 'linux', 'it looks in /proc');
  await qrt.open('playnote(snd=1)');
  const descriptors = `/proc/${qrt.shell.pid}/fd`;
  const held = () =>
    readdirSync(descriptors).flatMap((name) => {
      try {
        return /half.wav|capture/.exec(readlinkSync(`${descriptors}/${name}`)) ?? [];
      } catch {
        return [];
      }
    });
  await playInLoop(qrt);
  await expect.poll(() => new Set(held())).toEqual(new Set(['capture', 'half.wav']));
  await qrt.button('Kill Everything').click();
  await expect.poll(held).toEqual([]);
  await expect(qrt.button('Play')).toBeDisabled();
  await qrt.button('Load Everything').click();
  await expect(qrt.button('Play')).toBeEnabled();
});

test('undo and opening another script are safe while playing, and so is losing the device', async ({
  qrt,
}) => {
  const page = await qrt.open('playnote(snd=1)');
  await playInLoop(qrt);
  await page.getByLabel('Sound 1 on').uncheck();
  await qrt.expectToHear(0);
  await qrt.menu('Edit', 'Undo');
  await qrt.expectToHear(0.5);
  writeFileSync(qrt.at('other.qrt'), 'sound(1, "quarter.wav")\nplaynote(snd=1)');
  await qrt.choosing('other.qrt', () => qrt.button('Open…').click());
  await expect(qrt.log).toContainText('other.qrt');
  await playInLoop(qrt);
  await qrt.expectToHear(0.25);
  writeFileSync(qrt.at('unplugged'), '');
  await expect(qrt.log).toContainText('was it disconnected?');
  await expect(qrt.button('Stop')).toBeDisabled();
});

test('a long write shows its progress, and cancelling leaves no file', async ({ qrt }) => {
  const notes = Array.from(
    { length: 8000 },
    (_, index) =>
      `playnote(snd=1, track=${(index % 200) + 1}, at=${Math.floor(index / 200) * 90}, transp=-37)`,
  );
  const page = await qrt.open(notes.join('\n'));
  await qrt.choosing('long.cdr', () => page.getByLabel('Play Mix To').selectOption('CDR'));
  await qrt.button('Play').click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await qrt.button('Cancel').click();
  await expect(qrt.log).toContainText('Writing long.cdr');
  expect(readdirSync(qrt.folder).filter((name) => name.includes('long'))).toEqual([]);
});

test('a failed load points at the line, and pops up away from the Main window', async ({ qrt }) => {
  const page = await qrt.open('playnote(snd=1)\nplaynote(snd=7)\nplaynote(snd=2)');
  await qrt.tab('Playnote Editor');
  await qrt.button('Load Everything').click();
  await expect(page.getByRole('dialog')).toContainText('there is no sound 7');
  await qrt.button('OK').click();
  await expect(page.locator('.cm-activeLine')).toHaveText('playnote(snd=7)');
});

test('a host API that is not there is named, and the usual one can be chosen again', async ({
  qrt,
}) => {
  mkdirSync(qrt.at('home/config'));
  writeFileSync(qrt.at('home/config/settings.json'), '{ "hostApi": "JACK" }');
  const page = await qrt.open('playnote(snd=1)');
  const chooser = page.getByLabel('Output device');
  await chooser.focus();
  await expect(chooser).toContainText('no host API "JACK"');
  await chooser.selectOption({ label: 'The usual one' });
  await expect(chooser).toContainText('Fake Speakers');
  await qrt.button('Play').click();
  await qrt.expectToHear(0.5);
});
