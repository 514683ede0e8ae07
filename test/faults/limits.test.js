import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signal, wavBytes, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
const env = { NODE_OPTIONS: '--max-old-space-size=160' };
const SOUND = 'sound(1, "short.wav")\n';
writeWav(at('short.wav'), [signal(44_100, () => 0.5)]);
const withField = (offset, value) => {
  const bytes = wavBytes([signal(1000, () => 0)], { bits: '16' });
  bytes.writeUIntLE(value, offset, offset === 22 ? 2 : 4);
  return bytes;
};
writeFileSync(at('wide.wav'), withField(22, 65));
writeFileSync(at('fast.wav'), withField(24, 768_001));
writeFileSync(at('slow.wav'), withField(24, 999));

test.each([
  ['limit of 256', () => `${SOUND}playnote(snd=1, track=257)`],
  ['limit of 256', () => 'tracks=1e9'],
  ['limit of 10,000', () => 'sound(10001, "short.wav")'],
  ['limit is 200,000 notes', () => SOUND + 'playnote(snd=1)\n'.repeat(2_000_000)],
  ['limit of 32 MB', () => '/'.repeat(2 ** 25 + 1)],
  ['limit is 1,000,000 lines', () => '\n'.repeat(30_000_000)],
  ['limit is 1,000,000 characters', () => `playnote(amp(${'0,'.repeat(15_000_000)}))`],
  ['limit of 10,000 lines with errors', () => 'x\n'.repeat(900_000)],
  ['limit of 24 hours', () => `${SOUND}playnote(snd=1, at=23:59:59.5)`],
  ['limit of 24 hours', () => `${SOUND}playnote(snd=1, at=23:00:00, transp=-72, stretch=100)`],
  ['limit of ±72', () => `${SOUND}playnote(snd=1, transp=40, gliss(0,0,1,40))`],
  ['limit of +120dB', () => `${SOUND}playnote(snd=1, gain=1e30)`],
  ['limit of 768,000', () => 'rate=768001'],
  ['64', () => 'sound(1, "wide.wav")'],
  ['768,000', () => 'sound(1, "fast.wav")'],
  ['1,000', () => 'sound(1, "slow.wav")'],
])('in a small heap, a script is refused with "%s": %#', (message, textOf) => {
  writeFileSync(at('past.qrt'), textOf());
  expect(qrt(['render', 'past.qrt', '-o', 'none.wav'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
