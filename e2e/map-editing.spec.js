import { readFileSync, writeFileSync } from 'node:fs';
import { readWav, worstError } from '../test/support/audio.js';
import { openMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

for (const key of [undefined, 'Shift']) {
  test(`${key ?? 'plain'} drag moves a note, keeping its offset and comment`, async ({ qrt }) => {
    const map = await openMap(qrt, 'offset=1\nplaynote(snd=2,at=1) // knock');
    const beforeRelease = () =>
      expect(qrt.page.getByLabel('Playnote entry')).toHaveValue(
        'playnote(snd=2,at=4.5,track=3) // knock',
      );
    await map.drag([3, 1], [6.55, 3], { key, beforeRelease });
    await map.becomes('offset=1\nplaynote(snd=2,at=4.5,track=3) // knock');
    await map.keys.press('ControlOrMeta+z');
    await map.becomes('offset=1\nplaynote(snd=2,at=1) // knock');
  });
}

test('Escape gives up a drag, and without snap a drag goes anywhere', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2, at=1)');
  await map.drag([2, 1], [5, 2], { beforeRelease: () => map.keys.press('Escape') });
  await qrt.page.getByLabel('Snap').uncheck();
  await map.drag([2, 1], [3.125, 1]);
  await expect(qrt.page.getByLabel('Playnote entry')).toHaveValue(/^playnote\(snd=2, at=2.1\d\)$/);
});

test('shift-right-drag sets dur, and either edge trims @quick', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, at=2)');
  await map.drag([8, 1], [5, 3], { key: 'Shift', button: 'right' });
  await map.becomes('playnote(snd=1, at=2, dur=7)');
  await map.drag([2.02, 1], [3.02, 1]);
  await map.becomes('playnote(snd=1, at=3, dur=6, skip=1)');
  await map.drag([8.98, 1], [17, 1]);
  await map.becomes('playnote(snd=1, at=3, skip=1)');
});

test('arrows move the selected note, and Enter lets it go', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2, track=2, at=1)');
  await map.click([2, 2], { modifiers: ['Shift'] });
  for (const key of [
    'ArrowRight',
    'ArrowRight',
    'ArrowRight',
    'ArrowLeft',
    'ArrowDown',
    'ArrowDown',
    'ArrowUp',
    'Enter',
    'ArrowDown',
  ]) {
    await map.keys.press(key);
  }
  await map.becomes('playnote(snd=2, track=3, at=1.2)');
});

test('plus, minus and the wheel change the gain', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, gain=-6dB)');
  await map.click([5, 1]);
  await map.keys.press('NumpadAdd');
  await map.becomes('playnote(snd=1, gain=-5dB)');
  await map.keys.press('Shift+NumpadSubtract');
  await map.becomes('playnote(snd=1, gain=-8dB)');
  await qrt.page.mouse.wheel(0, -100);
  await map.becomes('playnote(snd=1, gain=-7dB)');
});

test('copies land on the next tracks, and delete comments out', async ({ qrt }) => {
  const map = await openMap(qrt, 'offset=2\nplaynote(snd=2, track=4, at=1) // x');
  await map.click([4, 4]);
  for (const key of ['ControlOrMeta+c', 'Delete', 'ControlOrMeta+v', 'ControlOrMeta+v'])
    await map.keys.press(key);
  await map.becomes(
    'offset=2\n// playnote(snd=2, track=4, at=1) // x',
    '\nplaynote(snd=2, track=5, at=3) // x\nplaynote(snd=2, track=6, at=3) // x',
  );
});

test('several notes are selected by a box or by clicks, and move as one', async ({ qrt }) => {
  const map = await openMap(
    qrt,
    'playnote(snd=2, at=2)\nplaynote(snd=2, track=2, at=3)\nplaynote(snd=2, track=3, at=9)',
  );
  await map.drag([7, 3], [1, 1]);
  await map.drag([4, 2], [5, 2]);
  await map.becomes(
    'playnote(snd=2, at=3)\nplaynote(snd=2, track=2, at=4)\nplaynote(snd=2, track=3, at=9)',
  );
  await map.click([10, 3], { modifiers: ['ControlOrMeta'] });
  await map.click([4, 1], { modifiers: ['ControlOrMeta'] });
  await map.keys.press('Backspace');
  await map.becomes(
    'playnote(snd=2, at=3)\n// playnote(snd=2, track=2, at=4)\n// playnote(snd=2, track=3, at=9)',
  );
});

test('envelope points are dragged, removed and added', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=1, amp(0,0,5,1,10,0))');
  await map.click([3, 1]);
  // From the lane's top to half its height, which is an eighth on a fader's scale.
  await map.drag([5, 1, 29], [2, 1, -0.5]);
  await map.becomes('playnote(snd=1, amp(0,0,2,0.125,10,0))');
  await map.click([2, 1, -0.5], { clickCount: 2 });
  await map.becomes('playnote(snd=1, amp(0,0,10,0))');
  await map.click([6, 1, 13], { clickCount: 2 });
  await expect(qrt.page.getByLabel('Playnote entry')).toHaveValue(
    /amp\(0,0,(5.9|6)[.\d]*,0,10,0\)/,
  );
});

test('the entry field changes the selected note, or adds one', async ({ qrt }) => {
  const map = await openMap(qrt, 'playnote(snd=2)');
  await qrt.fill('Playnote entry', 'playnote(snd=2, trak=2)');
  await expect(qrt.page.getByRole('alert')).toContainText('did you mean "track"?');
  await qrt.fill('Playnote entry', 'playnote(snd=1, track=2)');
  await map.canvas.press('n');
  await expect(qrt.page.getByLabel('Soundfile of the note')).toHaveText('[2] quarter.wav');
  await qrt.fill('Playnote entry', 'playnote(snd=2, at=5)');
  await map.becomes('playnote(snd=2, at=5)', '\nplaynote(snd=1, track=2)');
});

test('dropped soundfiles become rows and notes on successive tracks, in one step @browser', async ({
  qrt,
}) => {
  const map = await openMap(qrt, '');
  await qrt.drop(['half.wav', 'quarter.wav'], map.canvas, map.within(4, 3));
  await expect(qrt.page.getByPlaceholder('2 notes selected')).toBeVisible();
  await map.becomes(
    'sound(3, "sounds/half.wav")\nsound(4, "sounds/quarter.wav")\n',
    '\nplaynote(snd=3, track=3, at=4)\nplaynote(snd=4, track=4, at=4)',
  );
  await map.keys.press('ControlOrMeta+z');
  await map.becomes('');
});

test('z, x, s and u switch the tracks under the pointer', async ({ qrt }) => {
  const map = await openMap(qrt, '');
  await map.click([1, 1]);
  await map.drag([1, 1], [1, 3], { key: 'z', button: 'middle' });
  await map.becomes('track(1, mute)\ntrack(2, mute)\ntrack(3, mute)\n');
  for (const [key, track] of [
    ['x', 2],
    ['Shift+S', 4],
    ['u', 4],
  ]) {
    await map.moveTo([1, track]);
    await map.keys.press(key);
  }
  await map.drag([1, 5], [2, 5], { key: 's', button: 'middle' });
  await map.becomes('track(1, mute)\ntrack(3, mute)\ntrack(5, solo)\n');
  await map.keys.press('ControlOrMeta+u');
  await map.keys.press('ControlOrMeta+t');
  await map.becomes('');
  await map.keys.press('Alt+t');
  await expect(qrt.page.getByRole('button', { name: /^Mute track/, pressed: true })).toHaveCount(
    16,
  );
});

test('Ctrl+K opens the note as it sounds in the external editor, and Ctrl+E its soundfile', async ({
  qrt,
}) => {
  writeFileSync(qrt.at('editor.cjs'), 'require("fs").writeFileSync("opened", process.argv[2])');
  writeFileSync(qrt.at('home/.qrtrc'), `soundEditor: "${process.execPath}" editor.cjs`);
  const map = await openMap(qrt, 'playnote(snd=1, at=3, dur=2, amp(0,0,1,1))');
  await map.click([4, 1]);
  await map.keys.press('ControlOrMeta+e');
  await expect(() =>
    expect(readFileSync(qrt.at('opened'), 'utf8')).toBe(qrt.at('half.wav')),
  ).toPass();
  await map.keys.press('ControlOrMeta+k');
  await qrt.choosing('note.wav', () => qrt.button('Save As…').click());
  await expect(qrt.page.getByRole('contentinfo').getByText('Saved the edited note')).toBeVisible();
  const [left] = readWav(qrt.at('note.wav')).channels;
  expect(left).toHaveLength(88200);
  expect(worstError(left, (frame) => (0.5 * frame) / 88200)).toBeLessThan(1e-6);
});
