import { showMap } from './support/map.js';
import { expect, SETUP, test } from './support/workstation.js';

const LAST = '\nplaynote(snd=2, track=6, at=18)';
const TEMPO = `tempo(120)\n${SETUP}`;

test('a tempo is typed, and notes are snapped, nudged and repeated in bars @quick', async ({
  qrt,
}) => {
  const other = '\nplaynote(snd=2, track=2, at=2.06)';
  const note = (at) => `playnote(snd=2, at=${at})`;
  await qrt.open(note(1) + other + LAST);
  const map = await showMap(qrt, 20);
  await qrt.fill('Tempo', '120');
  await map.drag([2, 1], [5.06, 1]);
  await qrt.expectScript(note('3|1') + other + LAST, TEMPO);
  await qrt.page.keyboard.press('ArrowRight');
  await qrt.page.keyboard.press('ControlOrMeta+d');
  await qrt.expectScript(`${note('3|2') + other + LAST}\nplaynote(snd=2, at=4|2, track=1)`, TEMPO);
  await qrt.fill('Play from', '2|3');
  await expect(qrt.page.getByRole('timer')).toHaveText('2|3.00');
  await qrt.fill('Tempo', '60');
  await expect(qrt.page.getByLabel('Start', { exact: true })).toHaveValue('4|2');
  await expect(qrt.page.getByLabel('Play from')).toHaveValue('2|3');
});

test('a change of tempo is added, edited and removed above the ruler', async ({ qrt }) => {
  await qrt.open(LAST, TEMPO);
  const map = await showMap(qrt, 20);
  await qrt.page
    .getByTestId('tempo-lane')
    .dblclick({ position: { x: map.within(8.1, 1).x, y: 9 } });
  await qrt.button('Tempo at 5|1').dblclick();
  await qrt.fill('Tempo, as 96 or 96 in 3', '96 in 3');
  await qrt.expectScript(LAST, `tempo(120)\ntempo(96, at=5|1, beats=3)\n${SETUP}`);
  await qrt.button('Tempo at 5|1').press('Delete');
  await qrt.expectScript(LAST, TEMPO);
});

test('a note is fitted to bars, and sets the tempo', async ({ qrt }) => {
  const note = `playnote(snd=1, end=2.5)${LAST}`;
  await qrt.open(note, TEMPO);
  const map = await showMap(qrt, 20);
  await map.click([1, 1]);
  await qrt.menu('Playnotes', 'Fit to Bars…');
  await expect(qrt.page.getByLabel('Bars', { exact: true })).toHaveValue('1');
  await qrt.button('Fit').click();
  await qrt.menu('Playnotes', 'Set Tempo from Note…');
  await qrt.expectScript(note, `tempo(96)\n${SETUP.replace(')', ', bpm=96)')}`);
});
