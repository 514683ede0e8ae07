import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { play, renderSamples } from '../../src/index.ts';
import { firstDifference, noise, trimSilence, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI, lacks } from '../support/tools.js';
import { CARD_TOOLS, startVirtualCard } from '../support/virtual-card.js';

const { folder, at, mixOf, qrt } = scratchFolder();
writeWav(at('noise.wav'), [noise(110_250, 1, 0.3), noise(110_250, 2, 0.3)], { bits: '16' });
const TEXT =
  'sound(1, "noise.wav")\nplaynote(snd=1)\nplaynote(snd=1, track=2, at=0.5, dur=1, gliss(0,-3,1,5))';

describe.skipIf(lacks(...CARD_TOOLS))('through PortAudio on a virtual sound card', () => {
  let card;
  beforeAll(async () => {
    card = await startVirtualCard(folder);
    Object.assign(process.env, card.env);
  });
  afterAll(() => card.stop());

  const expectRender = async (capture, range) => {
    const { samples } = await renderSamples(await mixOf(TEXT), range);
    expect(firstDifference(trimSilence(capture), samples)).toBe(-1);
  };

  test('the capture equals the render, while JavaScript is blocked for a second', async () => {
    const capture = await card.record(async () => {
      const playback = await play(await mixOf(TEXT), { lookAhead: 6 });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
      await playback.finished;
    });
    await expectRender(capture);
  });

  test('qrt play gives every frame of a mere 50 ms', async () => {
    writeFileSync(at('piece.qrt'), TEXT);
    const args = [CLI, 'play', at('piece.qrt'), '--from', '0.7', '--to', '0.75'];
    const capture = await card.record(() => promisify(execFile)(process.execPath, args));
    await expectRender(capture, { from: 0.7, to: 0.75 });
  });

  test('qrt devices lists the default, without the complaints of ALSA', () => {
    expect(qrt(['devices'])).toMatchObject({
      stdout: expect.stringContaining('(default)'),
      stderr: '',
    });
  });
});
