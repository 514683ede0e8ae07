import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { ByteSource } from '../../src/soundfile/base/byte-source.ts';
import { readFlac } from '../../src/soundfile/formats/flac/read-flac.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { scratchFolder } from '../support/scratch.js';
import { be32, bytesOf, le32 } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';
import { makeTargets, SCRIPTS } from './targets.js';

const { folder, at, mixOf, render } = scratchFolder();
const { sounds, targets } = await makeTargets(folder);

test('the soundfiles and scripts are healthy before they are damaged', async () => {
  for (const [place, [name, bytes]] of Object.entries(sounds).entries()) {
    writeFileSync(at(`healthy-${place}`), bytes);
    const opened = await openSoundfile(at(`healthy-${place}`), { name }).catch(String);
    expect.soft(opened.warnings ?? opened, name).toEqual([]);
  }
  for (const script of SCRIPTS) {
    const { diagnostics } = await mixOf(script);
    expect.soft(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  }
});

test.each(Object.keys(targets))('damaged %s input gives a result or a message', async (name) => {
  for (let seed = 1; seed <= 60; seed++) {
    await expect(targets[name](seed), `seed ${seed}`).resolves.toBeUndefined();
  }
});

test('curve times at the ends of the range of numbers are an error, or a step', async () => {
  const script = (curve) => `sound(1, "short.wav")\nplaynote(snd=1, amp(${curve}))`;
  const { diagnostics } = await mixOf(script('0,0,|,0,1,1e308,0'));
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('limit of 1e12') }]);
  expect(await render(script('0,0,1e-320,1'))).toEqual(await render(script('0,1')));
});

test('a FLAC tag with a wild count costs a warning', () => {
  const tag = [Buffer.from([0x84, 0, 0, 8]), le32(0, 0x7fffffff)];
  const info = Buffer.alloc(34);
  // 44.1 kHz, stereo, 16 bits.
  info.writeUInt32BE(0x0ac442f0, 10);
  writeFileSync(at('wild.flac'), bytesOf('fLaC', be32(34), info, ...tag));
  const source = new ByteSource(at('wild.flac'));
  onTestFinished(() => source.close());
  expect(readFlac(source).warnings).toEqual([expect.stringContaining('its tag is cut short')]);
});

// Each gives the mark that starts the header, a place after that, and a byte to put there.
test.skipIf(lacks('ffmpeg')).each([
  ['opus libopus -ac 6', 'OpusHead', 19, 0, 'Opus header is damaged'],
  ['opus libopus -ac 6', 'OpusHead', 20, 5, 'Opus header is damaged'],
  ['opus libopus -ac 6', 'OpusHead', 26, 6, 'Opus header is damaged'],
  ['webm libvorbis', '\x01vorbis', 28, 0xb0, 'Vorbis header is damaged'],
  ['webm libvorbis', '\x01vorbis', 28, 0x8b, 'Vorbis header is damaged'],
  ['webm libvorbis', '\x01vorbis', 28, 0xf8, 'Vorbis header is damaged'],
])('%s with impossible settings is refused (%#)', async (name, mark, place, value, cause) => {
  const bytes = Buffer.from(sounds[name]);
  bytes[bytes.indexOf(mark) + place] = value;
  writeFileSync(at('impossible'), bytes);
  await expect(openSoundfile(at('impossible'))).rejects.toThrow(cause);
});
