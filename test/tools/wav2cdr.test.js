// qrt convert beside Debian's wav2cdr.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { floatsOf, signal, split, worstError, writeWav } from '../support/audio.js';
import { cdWav, filesIn, noiseSectors } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, folder, qrt } = scratchFolder();
const put = filesIn(at);
// Even samples halve exactly, and the last sector is not whole.
const AUDIO = noiseSectors(206.5).map((byte, index) => (index % 2 ? byte : byte & 0xfc));
put('in.wav', cdWav(AUDIO));
put('in.cdr', Buffer.from(AUDIO.subarray(0, 200 * 2352)).swap16());
put('in.raw', AUDIO);
let count = 0;

function both(options, input = 'in.wav') {
  const [theirs, ours] = [`theirs${++count}`, `ours${count}`];
  const words = options.split(' ').filter(Boolean);
  execFileSync('wav2cdr', ['--quiet', '--infile', input, '--outfile', theirs, ...words], {
    cwd: folder,
  });
  const { status, stderr } = qrt(['convert', input, `${ours}.cdr`, '--no-dither', ...words]);
  expect(status, stderr).toBe(0);
  const named = (stem) =>
    readdirSync(folder)
      .filter((name) => name.startsWith(`${stem}.`))
      .sort();
  return [ours, theirs].map((stem) => named(stem).map((name) => readFileSync(at(name))));
}

describe.skipIf(lacks('wav2cdr'))('wav2cdr', () => {
  test.each([
    [''],
    ['--towav'],
    ['--toraw'],
    ['--toraw --outlittle'],
    ['--incdr --towav', 'in.cdr'],
    ['--inraw --inlittle', 'in.raw'],
    ['--inraw --toraw --outbig', 'in.raw'],
    ['--swapchannels'],
    ['--monostereo'],
    ['--iscale 50'],
    ['--iscale 200'],
    ['--fscale 0.25'],
    ['--startsilence 0.5s --endsilence 3'],
    ['--ss 7056b --towav'],
    ['--cut 0 1.5s 0'],
    ['--towav --cut 5000b 12000b 0x20 060C'],
    ['--es 2 --swapchannels --cut -- 10 -100 -0.5s'],
  ])('gives the same bytes for "%s"', (options, input) => {
    const [ours, theirs] = both(options, input);
    expect(ours.map(({ length }) => length)).toEqual(theirs.map(({ length }) => length));
    expect(ours.map((bytes, place) => bytes.equals(theirs[place]))).not.toContain(false);
  });

  test('fades by steps where we fade smoothly, never a step apart', () => {
    writeWav(
      at('level.wav'),
      [0, 1].map(() => signal(588 * 100, () => 0.5)),
      { bits: '16' },
    );
    const [[ours], [theirs]] = both('--fadein 10 --fadeout 20', 'level.wav').map((files) =>
      files.map((bytes) => split(floatsOf(bytes.swap16(), Int16Array))[0]),
    );
    const smooth = (frame) => 16384 * Math.min(1, frame / 5880, (58800 - frame) / 11760);
    expect(worstError(ours, smooth)).toBeLessThan(0.51);
    expect(worstError(ours, (frame) => theirs[frame])).toBeLessThan(16384 / 10);
  });
});

test.skipIf(lacks('ffmpeg'))('works on a compressed pipe, and counts from its end', () => {
  const input = ffmpeg('-i', at('in.wav'), '-f', 'flac', '-');
  const { stdout } = qrt('convert - - --toraw --outlittle --cut -7 0'.split(' '), {
    input,
    encoding: 'buffer',
  });
  expect(stdout.equals(AUDIO.subarray(200 * 2352))).toBe(true);
});

test.each([
  ['--cut 10', 2, 'two places'],
  ['--cut 20 10', 2, 'cut 2 comes before cut 1'],
  ['--cut 300 400', 1, 'cut 1 is outside in.wav'],
  ['--fadein 1,5s', 2, 'decimal comma'],
  ['--towav --outbig', 2, 'byte order is fixed'],
])('%s is refused', (options, status, message) => {
  expect(qrt(['convert', 'in.wav', 'no.cdr', ...options.split(' ')])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
