import { expect, test } from 'vitest';
import { chooseDevice, offeredDevices } from '../../src/engine/play/device-choice.ts';

const [SPEAKERS, PHONES] = ['Speakers (Realtek High Definition Audio)', 'Headphones (USB)'];
const WINDOWS = Object.entries({
  MME: ['Microsoft Sound Mapper - Output', PHONES, SPEAKERS.slice(0, 31)],
  'Windows DirectSound': ['Primary Sound Driver', PHONES, SPEAKERS],
  'Windows WASAPI': [SPEAKERS, PHONES],
  'Windows WDM-KS': ['Output (Realtek HD Audio output)'],
}).flatMap(([hostApi, names]) =>
  names.map((name) => ({
    name,
    hostApi,
    isHostDefault: name === PHONES,
    isDefault: name === PHONES && hostApi === 'MME',
  })),
);

test('Windows offers each device once, and other systems all that they have', () => {
  expect(offeredDevices(WINDOWS).map(({ name }) => name)).toEqual([SPEAKERS, PHONES]);
  const linux = ['ALSA', 'JACK Audio Connection Kit'].map((hostApi) => ({ name: 'out', hostApi }));
  expect([offeredDevices(linux), offeredDevices(linux, 'jack')]).toEqual([linux, [linux[1]]]);
});

test.each([
  [{}, PHONES, 'Windows WASAPI'],
  [{ hostApi: 'mme' }, PHONES, 'MME'],
  [{ device: SPEAKERS.slice(0, 31) }, SPEAKERS, 'Windows WASAPI'],
  [{ device: 'Microsoft Sound Mapper - Output' }, PHONES, 'Windows WASAPI'],
  [
    { device: 'Output (Realtek HD Audio output)' },
    'Output (Realtek HD Audio output)',
    'Windows WDM-KS',
  ],
  [{ device: 'speakers', hostApi: 'DirectSound' }, SPEAKERS, 'Windows DirectSound'],
])('%j means %s', (choice, name, hostApi) => {
  expect(chooseDevice(WINDOWS, choice)).toMatchObject({ name, hostApi });
});
