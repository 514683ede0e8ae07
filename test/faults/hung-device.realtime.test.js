// A sound system that hangs as a stream closes. That lasts as long as the process, so it has its own.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { fakePortAudio } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
process.env.QRT_PORTAUDIO = fakePortAudio();
writeWav(at('take.wav'), [signal(30 * 8000, () => 0.5)], { rate: 8000 });
writeFileSync(at('piece.qrt'), 'sound(1, "take.wav")\nplaynote(snd=1)');

test('Stop never closes a running stream, and outlasts a device that hangs all the same', async () => {
  const qrt = await startWorkstation(at('piece.qrt'));
  const play = () => qrt.request('play', { subject: { kind: 'mix' } });
  for (const hang of ['running', 'running', 'always']) {
    process.env.FAKE_AUDIO_HANG = hang;
    await play();
    expect(qrt.hub.state.transport.mode).toBe('playing');
    await qrt.request('stop');
    expect(qrt.hub.state.transport.mode).toBe('stopped');
  }
  await expect(play()).rejects.toThrow('The sound system has hung');
  await qrt.close();
});
