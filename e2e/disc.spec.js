import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { signal, writeWav } from '../test/support/audio.js';
import { tool } from '../test/support/soundfiles.js';
import { CLI, ROOT } from '../test/support/tools.js';
import { showMap } from './support/map.js';
import { expect, test } from './support/workstation.js';

const NOTE = 'playnote(snd=1)\n';
const cli = (...args) => tool(process.execPath, CLI, args).toString();
const infoOf = (path) => JSON.parse(cli('cd', 'info', path, '--json'));
const problems = (qrt) => qrt.page.getByRole('list', { name: 'Problems' });

test('markers are added, dragged, named and removed', async ({ qrt }) => {
  await qrt.open(NOTE);
  const map = await showMap(qrt, 10);
  const marker = qrt.button('CD track 2');
  await qrt.page.getByTestId('cd-lane').dblclick({ position: { x: map.within(5, 1).x, y: 10 } });
  await qrt.expectScript(`${NOTE}cdtrack(at=0)\ncdtrack(at=5)\n`);

  const { x, y } = await marker.boundingBox();
  await qrt.page.mouse.move(x + 5, y + 5);
  await qrt.page.mouse.down();
  await qrt.page.mouse.move(x + 5 + map.within(6, 1).x - map.within(5, 1).x, y + 5, { steps: 3 });
  await qrt.page.mouse.up();
  await marker.dblclick();
  await qrt.fill('Title of CD track 2', '<b>"Coda"</b>');
  await expect(marker).toHaveText('2 <b>"Coda"</b>');
  await qrt.expectScript(`${NOTE}cdtrack(at=0)\ncdtrack(at=6, title="<b>""Coda""</b>")\n`);
  await marker.press('Delete');
  await qrt.expectScript(`${NOTE}cdtrack(at=0)\n`);
});

test('a disc is made of soundfiles, which are joined without a gap @browser', async ({ qrt }) => {
  for (const name of ['a', 'b']) writeWav(qrt.at(`${name}.wav`), [signal(200_000, () => 0.25)]);
  await qrt.open(NOTE);
  await qrt.menu('File', 'Burn CD…');
  await qrt.page.getByLabel('Made from').selectOption('files');
  await qrt.page.getByText('a.wav', { exact: true }).click();
  await qrt.page.getByText('b.wav', { exact: true }).click({ modifiers: ['ControlOrMeta'] });
  await qrt.button('Open').click();
  await expect(problems(qrt)).toContainText(/11.52 ms of silence .*; gapless moves/);
  await qrt.page.getByLabel('Gapless').check();
  await expect(problems(qrt)).not.toContainText('silence');
  await qrt.choosing('pair.cue', () => qrt.button('Save Image…').click());
  await expect.poll(() => existsSync(qrt.at('pair.cue'))).toBe(true);
  expect(readFileSync(qrt.at('pair.bin')).length).toBe(Math.ceil(400_000 / 588) * 2352);
});

test('the example album is named, burned and verified @quick', async ({ qrt }) => {
  cpSync(join(ROOT, 'examples'), qrt.folder, { recursive: true });
  await qrt.start('album.qrt');
  await qrt.menu('File', 'Burn CD…');
  await expect(qrt.page.getByRole('table', { name: 'CD tracks' }).getByRole('row')).toHaveCount(4);
  await expect(qrt.button('Burn')).toBeDisabled();
  await qrt.fill('Title of track 2', 'Burnin’');
  await expect(problems(qrt)).toContainText('as "Burnin\'"');
  const drive = qrt.page.getByRole('combobox', { name: 'Drive' });
  await qrt.choosing('burnt.cue', () => drive.selectOption('A virtual drive, to rehearse…'));
  await qrt.button('Burn').click();
  await expect(qrt.page.getByRole('dialog')).toContainText('Burned and verified 3 tracks');

  expect(infoOf(qrt.at('burnt.cue'))).toMatchObject({
    title: 'Three Studies',
    tracks: [
      { startLba: 0 },
      { pregapLba: 525, startLba: 675, indexLbas: [900], title: "Burnin'" },
      { startLba: 1275 },
    ],
  });
  cli('render', qrt.at('album.qrt'), '-o', qrt.at('album.cdr'));
  expect(readFileSync(qrt.at('burnt.bin')).equals(readFileSync(qrt.at('album.cdr')).swap16())).toBe(
    true,
  );
});

test('a problem stops the burn until it is mended, and an image can be saved', async ({ qrt }) => {
  await qrt.open(`${NOTE}cdtrack(at=0, isrc="wrong")\n`);
  await qrt.menu('File', 'Burn CD…');
  await expect(problems(qrt)).toContainText('Track 1 has the ISRC');
  await expect(qrt.button('Save Image…')).toBeDisabled();
  await qrt.fill('ISRC of track 1', 'US-ABC-25-00001');
  await qrt.fill('Title of the disc', 'Half');
  await qrt.choosing('saved.toc', () => qrt.button('Save Image…').click());
  await expect(qrt.log).toContainText('saved.toc');
  expect(infoOf(qrt.at('saved.toc'))).toMatchObject({
    title: 'Half',
    tracks: [{ isrc: 'USABC2500001' }],
  });
});

test('a DDP master is saved into a folder', async ({ qrt }) => {
  await qrt.open(`${NOTE}disc(title="Half")\ncdtrack(at=0)\n`);
  await qrt.menu('File', 'Burn CD…');
  await qrt.choosing('master', () => qrt.button('Save DDP…').click());
  await expect(qrt.log).toContainText('DDPID');
  expect(readFileSync(qrt.at('master/DDPID'), 'latin1')).toMatch(/^DDP 2\.00/);
});

test('a burn is cancelled only after a second question', async ({ qrt }) => {
  qrt.env = { CDR_DEVICE: `virtual:${qrt.at('slow.cue')}?pace=1` };
  await qrt.open(NOTE);
  await qrt.menu('File', 'Burn CD…');
  await qrt.button('Burn').click();
  await expect(qrt.page.getByRole('dialog', { name: 'Burning: writing' })).toBeVisible();
  await qrt.page.keyboard.press('Escape');
  await qrt.button('Stop').last().click();
  await expect(qrt.page.getByRole('dialog', { name: 'Burn CD' })).toContainText('blank');
  await qrt.button('Close').click();
  await expect(qrt.log).toContainText('Cancelled: Burning');
  expect(existsSync(qrt.at('slow.cue'))).toBe(false);
});

test('a slot drive asks for its disc', async ({ qrt }) => {
  qrt.env = { CDR_DEVICE: `virtual:${qrt.at('slot.cue')}?stale&slot&putBack=2` };
  await qrt.open(NOTE);
  await qrt.menu('File', 'Burn CD…');
  await qrt.button('Burn').click();
  await expect(qrt.page.getByRole('dialog', { name: 'put the disc back in' })).toBeVisible();
  await expect(qrt.page.getByRole('dialog', { name: 'The disc is ready' })).toBeVisible();
});

test('a drive that another program has is listed as busy', async ({ qrt }) => {
  qrt.env = { CDR_DEVICE: `virtual:${qrt.at('taken.cue')}?inUse` };
  await qrt.open(NOTE);
  await qrt.menu('File', 'Burn CD…');
  await expect(qrt.page.getByRole('dialog')).toContainText('Busy with another program');
  await expect(qrt.button('Burn')).toBeDisabled();
});

test.describe('importing', () => {
  const makeImage = (qrt) => {
    const lines = 'disc(title="A/B")\ncdtrack(at=0)\ncdtrack(at=5, title="<i>Two</i>")';
    writeFileSync(qrt.at('source.qrt'), `sound(1, "half.wav")\n${NOTE}${lines}`);
    cli('cd', 'image', qrt.at('source.qrt'), '-o', qrt.at('image.cue'));
  };

  test('lists, previews and rips the chosen tracks', async ({ qrt }) => {
    makeImage(qrt);
    await qrt.open('', '');
    await qrt.menu('Soundfiles', 'Import from CD or Image…');
    await qrt.choosing('image.cue', () =>
      qrt.page.getByRole('combobox', { name: 'From' }).selectOption('A disc image…'),
    );
    await expect(qrt.page.getByRole('cell', { name: '<i>Two</i>' })).toBeVisible();
    await qrt.button('Preview track 2').click();
    await qrt.expectToHear(0.5);
    await qrt.page.getByRole('checkbox', { name: 'Track 1' }).uncheck();
    await qrt.button('Import 1 Track').click();
    await qrt.expectScript('', 'sound(1, "sounds/A_B/track02.wav")\n');
  });

  test('starts when an image is dropped', async ({ qrt }) => {
    makeImage(qrt);
    await qrt.open('', '');
    await qrt.drop(['image.bin', 'image.cue'], qrt.page.getByRole('tabpanel'));
    await qrt.button('Import 2 Tracks').click();
    await qrt.expectScript(
      '',
      'sound(1, "sounds/A_B/track01.wav")\nsound(2, "sounds/A_B/track02.wav")\n',
    );
  });
});
