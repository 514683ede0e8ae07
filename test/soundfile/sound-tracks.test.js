// Files with more than one sound track.
import { statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ByteSource } from '../../src/soundfile/base/byte-source.ts';
import { BlockReader } from '../../src/soundfile/decoding/block-reader.ts';
import { readHeader } from '../../src/soundfile/formats/identify.ts';
import { identityFrom } from '../../src/system/file-stamp.ts';
import { worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();

function headerOf(path, stream) {
  const source = new ByteSource(path);
  return readHeader(source, undefined, stream).finally(() => source.close());
}

describe.skipIf(lacks('ffmpeg'))('two sound tracks beside a picture', () => {
  test.each([
    ['mkv', 'mpeg4', 'pcm_f32le', 2],
    ['mov', 'mpeg4', 'pcm_f32le', 2],
    ['ogv', 'libtheora', 'libvorbis', 1],
  ])('in %s', async (extension, video, codec, usual) => {
    const path = at(`two.${extension}`);
    const tones = [200, 400].map((hertz) => `aevalsrc=0.5*sin(2*PI*${hertz}*t):s=48000:d=0.5`);
    const inputs = ['color=s=32x32:d=0.5', ...tones].flatMap((each) => ['-f', 'lavfi', '-i', each]);
    const options = `-map 0 -map 1 -map 2 -c:v ${video} -c:a ${codec} -disposition:a:0 0 -disposition:a:1 default`;
    ffmpeg(inputs, options.split(' '), path);
    expect(await headerOf(path)).toMatchObject({ stream: usual, streamCount: 2 });
    for (const stream of [1, 2]) {
      const header = await headerOf(path, stream);
      expect(header).toMatchObject({ stream, streamCount: 2, warnings: [] });
      const reader = new BlockReader({
        path,
        audio: header.audio,
        identity: identityFrom(statSync(path)),
      });
      const { samples } = await reader.read(0).finally(() => reader.close());
      const tone = (frame) => 0.5 * Math.sin((2 * Math.PI * 200 * stream * frame) / 48_000);
      expect(worstError(samples, tone, 2000, 20_000)).toBeLessThan(0.05);
    }
    await expect(headerOf(path, 3)).rejects.toThrow('2 sound tracks, so there is no stream 3');
  });
});

test('any other file has one', async () => {
  const path = writeWav(at('one.wav'), [new Float32Array(10)]);
  expect((await headerOf(path, 1)).container).toBe('WAV');
  await expect(headerOf(path, 2)).rejects.toThrow('one sound track, so there is no stream 2');
});
