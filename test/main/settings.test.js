import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { parseResources } from '../../src/main/settings/resource-file.ts';
import { scratchFolder } from '../support/scratch.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
const SETTINGS = at('home/config/settings.json');

beforeEach(() => {
  rmSync(at('home'), { recursive: true, force: true });
  mkdirSync(at('home/config'), { recursive: true });
});

test('stored settings win over .qrtrc, which wins over the defaults', async () => {
  const resources = '\ufeffsoundEditor: mxv\r\nautoReload: False\r\ntrackMapFont: Courier, 9\r\n';
  writeFileSync(at('home/.qrtrc'), Buffer.from(resources, 'utf16le'));
  writeFileSync(SETTINGS, '{"soundEditor": "snd"}');
  const { hub } = await startWorkstation();
  expect(hub.state.settings).toMatchObject({
    soundEditor: 'snd',
    autoUpdate: false,
    trackMapFont: 'Courier, 9',
    theme: 'dark',
  });
});

test('a change keeps fields that this release does not know', async () => {
  writeFileSync(SETTINGS, '{"later": [1], "lookAhead": 99}');
  const qrt = await startWorkstation();
  expect(qrt.hub.state.settings.lookAhead).toBe(3);
  expect(qrt.log()).toMatch('lookAhead has a wrong value');
  await qrt.request('changeSettings', { theme: 'light' });
  await qrt.close();
  expect(JSON.parse(readFileSync(SETTINGS))).toEqual({ later: [1], lookAhead: 99, theme: 'light' });
});

test('a damaged settings file is set aside, not lost', async () => {
  writeFileSync(SETTINGS, '{"theme": "li');
  expect((await startWorkstation()).log()).toMatch('The settings cannot be read');
  expect(readFileSync(`${SETTINGS}.damaged`, 'utf8')).toBe('{"theme": "li');
});

test('.qrtrc styles widgets, and names the line of each mistake', () => {
  const lines = [
    '! remark',
    'QPushButton.bg: dark red',
    'soundEditer: x',
    'autoReload: maybe',
    '?',
  ];
  const { resources, warnings } = parseResources(lines.join('\n'), 'rc');
  expect(resources.widgets).toEqual([
    { widget: 'QPushButton', attribute: 'bg', value: 'dark red' },
  ]);
  expect(warnings).toEqual([
    'rc:3: unknown resource "soundEditer"; did you mean "soundEditor"?',
    'rc:4: autoReload must be true or false, not "maybe"',
    'rc:5: expected "name: value"',
  ]);
});

test.each([
  ['audacity  # checked', 'audacity'],
  ['audacity ! checked', 'audacity'],
  ['"my # editor" // checked', 'my # editor'],
  ['edit #24446b', 'edit #24446b'],
  ['C:\\a;b\\edit!.exe', 'C:\\a;b\\edit!.exe'],
])('in .qrtrc, the value of %s is %s', (written, soundEditor) => {
  expect(parseResources(`soundEditor: ${written}`, 'rc').defaults).toEqual({ soundEditor });
});
