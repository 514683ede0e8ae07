import { readFileSync } from 'node:fs';
import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const BED = '\nplaynote(snd=1, track=2)';
const quote = (rest) => `playnote(snd=2, ${rest})`;

test('quotes are named, closed up and matched, and a bed ducks under them @quick', async ({
  qrt,
}) => {
  await qrt.open(`${quote('at=1, dur=0.3')}\n${quote('at=6, dur=0.3')}${BED}`);
  const map = await showMap(qrt, 10);
  await map.click([1.15, 1]);
  await qrt.page.keyboard.press('F2');
  await qrt.page.getByRole('dialog').getByLabel('Name').fill('Ada <b>');
  await qrt.page.keyboard.press('Enter');
  await map.click([6.15, 1], { modifiers: ['ControlOrMeta'] });
  await qrt.menu('Playnotes', 'Put End to End…');
  await qrt.fill('Gap', '0.5');
  await qrt.menu('Playnotes', 'Match Loudness…');
  await qrt.button('Match').click();
  await expect(qrt.editor).toContainText('gain=');
  await qrt.button('Track 2').click();
  await qrt.menu('Tracks', 'Duck…');
  await qrt.button('Duck').click();
  // A peak of 0.25 is −12.04 dB, and is brought to −23 + 12.
  await qrt.expectScript(
    `${quote('at=1, dur=0.3, gain=1.04dB')} // Ada <b>\n${quote('at=1.8, dur=0.3, gain=1.04dB')}${BED}\nduck(2, under=1)`,
  );
});

test('a selection is nested', async ({ qrt }) => {
  await qrt.open(`${quote('at=1')}\n${quote('at=6')}${BED}`);
  const map = await showMap(qrt, 10);
  await map.click([2, 1]);
  await map.click([7, 1], { modifiers: ['ControlOrMeta'] });
  await qrt.choosing('part.qrt', () => qrt.menu('Playnotes', 'Nest Selection…'));
  await qrt.expectScript(
    `${BED.trim()}\nplaynote(snd=3, track=1, at=1)`,
    `${SETUP}sound(3, "part.qrt")\n`,
  );
  expect(readFileSync(qrt.at('part.qrt'), 'utf8')).toBe(
    `rate=44100\nsound(2, "quarter.wav")\n${quote('at=0, track=1')}\n${quote('at=5, track=1')}\n`,
  );
});
