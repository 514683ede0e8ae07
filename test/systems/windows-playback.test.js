// naudiodon2's PortAudio, through Wine's WASAPI, to a PulseAudio null sink.
import { writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { noise, split, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';
import { CARD_TOOLS, startVirtualCard } from '../support/virtual-card.js';
import { LACKS_WINE, windowsIn } from './wine.js';

const { at, folder } = scratchFolder();
/** No sample is near zero, so that silence can be told from it. */
const CHANNELS = [1, 2].map((seed) => noise(44_100, seed, 0.2).map((sample) => sample + 0.3));
writeWav(at('noise.wav'), CHANNELS);
writeFileSync(at('piece.qrt'), 'sound(1, "noise.wav")\nplaynote(snd=1)');

describe.skipIf(LACKS_WINE || lacks(...CARD_TOOLS))('on Windows', () => {
  let card;
  afterAll(() => card?.stop());
  const windows = windowsIn(folder, async () => {
    card = await startVirtualCard(folder);
    return card;
  });
  const devices = async (...args) =>
    JSON.parse(await windows.succeed('devices', '--json', ...args));
  const hostApisOf = (found) => [...new Set(found.map(({ hostApi }) => hostApi))];

  test('each device is listed once, as WASAPI has it', async () => {
    const found = await devices();
    expect(hostApisOf(found)).toEqual([expect.stringContaining('WASAPI')]);
    expect(new Set(found.map(({ name }) => name)).size).toBe(found.length);
    expect(found.filter(({ isDefault }) => isDefault)).toHaveLength(1);
  });

  test('another host API can be chosen', async () => {
    expect(hostApisOf(await devices('--host-api', 'mme'))).toEqual(['MME']);
  });

  test.each([
    ['by default', []],
    ['through MME', ['--host-api', 'mme']],
  ])('the card gets every frame %s', async (_, args) => {
    const capture = await card.record(() => windows.succeed('play', 'piece.qrt', ...args));
    for (const [index, channel] of split(capture).entries()) {
      // A busy machine may make Wine wait, which adds silence but loses nothing.
      const heard = channel.filter(Boolean);
      expect(heard).toHaveLength(44_100);
      expect(worstError(heard, (frame) => CHANNELS[index][frame])).toBeLessThan(2 ** -14);
    }
  });
});
