import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { readWav, worstError } from '../test/support/audio.js';
import { ROOT } from '../test/support/tools.js';
import { expect, test } from './support/workstation.js';

const KNOCK = readWav(join(ROOT, 'examples/sounds/knock.wav')).channels[0];

test.beforeEach(({ qrt }) => cpSync(join(ROOT, 'examples'), qrt.folder, { recursive: true }));

test('open the example, edit a note, play, and write the mix @quick', async ({ qrt }) => {
  const page = await qrt.start('tutorial.qrt');
  await expect(page.getByRole('row', { name: /whistle.aiff/ })).toContainText('32000');
  await qrt.retype('at=4.2', 'at=11, gain=0.5');
  await qrt.fill('Play from', '10.9');
  await qrt.button('Play').click();
  await expect(qrt.log).toContainText('Playback ended');
  const knockAt = (frame) => ((KNOCK[frame] ?? 0) / 32768) * 0.6 * 0.5;
  expect(worstError(qrt.heard()[0], (frame) => knockAt(frame - 4410))).toBeLessThan(1e-6);

  await qrt.button('Write Mix…').click();
  await qrt.choosing('mix', () => qrt.button('Write…').click());
  await expect(qrt.log).toContainText('mix.wav: 0:11.350');
  const { bits, channels } = readWav(qrt.at('mix.wav'));
  expect([bits, channels[1].length]).toEqual([24, 11 * 44100 + KNOCK.length]);
  expect(
    worstError(channels[1], (frame) => knockAt(frame - 11 * 44100) * 2 ** 23, 10 * 44100),
  ).toBeLessThan(1);
});

test("the original manual's tutorial, from an empty window to a file", async ({ qrt }) => {
  const page = await qrt.start();
  await expect(page.getByText('Start with some sounds')).toBeVisible();
  await qrt.choosing('sounds/talk.wav', () => qrt.button('Add Soundfiles…').click());
  for (const name of ['whistle.aiff', 'knock.wav']) {
    await qrt.choosing(`sounds/${name}`, () => qrt.button('Load Input Soundfiles…').click());
    await expect(page.getByRole('table')).toContainText(name);
  }
  await qrt.editor.click();
  const score = [
    'playnote(snd=1,track=1,amp(0,1,4,1,5,0), end=10) //talk',
    'playnote(snd=2,track=2,amp(0,0,1,1,2,0), skip=2,end=5,transp=-1,at=5)',
    'playnote(snd=3,track=3,at=3.4)',
  ].join('\n');
  await page.keyboard.type(score);
  await qrt.button('Load Everything').click();
  await expect(qrt.log).toContainText('Loaded 3 notes, 0:10.000');

  await qrt.tab('Track Control');
  await qrt.fill('Track 3 left gain', '-20');
  await qrt.button('Mute track 1').click();
  await qrt.tab('Main');
  await qrt.retype('transp=-1', 'transp=-2');
  await qrt.retype('at=5', 'at=6');
  await qrt.button('Reload Playnotes').click();
  await qrt.fill('Play from', '3');
  await qrt.choosing('tutorial.wav', () => page.getByLabel('Play Mix To').selectOption('WAV'));
  await qrt.button('Play').click();
  await expect.poll(() => existsSync(qrt.at('tutorial.wav'))).toBe(true);
  await expect(page.getByLabel('Play Mix To')).toHaveValue('device');

  // The whistle is gone from its old place, and lasts 3 s slowed by two semitones from its new one.
  const [left] = readWav(qrt.at('tutorial.wav')).channels;
  expect(left).toHaveLength(7 * 44100);
  expect(
    worstError(left, (frame) => (KNOCK[frame - 17640] ?? 0) * 25.6, 0, 3 * 44100),
  ).toBeLessThan(1);
  expect(left.findLastIndex(Boolean) / 44100).toBeCloseTo(3 + 3 * 2 ** (2 / 12), 2);

  await qrt.choosing('piece', () => qrt.button('Save').click());
  await qrt.expectScript(
    score.replace('-1,at=5', '-2,at=6'),
    'layers=on\nsound(1, "sounds/talk.wav")\nsound(2, "sounds/whistle.aiff")\nsound(3, "sounds/knock.wav")\ntrack(1, mute)\ntrack(3, left=0.1, right=0.1)\n',
  );
});
