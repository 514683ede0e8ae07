// Cue sheets as people have them: in old code pages, with clock times, and inside FLAC files.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { discInfo, soundfileInfo } from '../../src/index.ts';
import { noise, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { tool } from '../support/soundfiles.js';
import { CORPUS, lacks } from '../support/tools.js';

const { at, qrt } = scratchFolder();
writeWav(at('a.wav'), [noise(441_000), noise(441_000)], { bits: '16' });
const sheet = (title, time = '00:05:00') =>
  `FILE "a.wav" WAVE\r\nTRACK 01 AUDIO\r\nTITLE "${title}"\r\nINDEX 01 00:00:00\r\nTRACK 02 AUDIO\r\nISRC USABC2500001\r\nINDEX 01 ${time}\r\n`;
function read(content) {
  writeFileSync(at('a.cue'), content);
  return discInfo({ image: at('a.cue') });
}

test.skipIf(lacks('iconv')).each([
  ['GBK', '月亮代表我的心'],
  ['BIG5', '月亮代表我的心 鄧麗君'],
  ['CP949', '아리랑 사랑해요'],
  ['SHIFT_JIS', 'さくら 桜の歌'],
  ['SHIFT_JIS', '東京事変'],
  ['CP1250', 'Příliš žluťoučký kůň'],
  ['CP1250', 'Śpiewająca łąka'],
  ['CP1251', 'Весна'],
  ['CP1251', 'Кино (live) Группа крови'],
  ['CP1253', 'Καλημέρα κόσμε'],
  ['CP1254', 'Güneşli bir sabah ışığı'],
  ['CP1252', 'Café d’été'],
  ['CP1252', 'Björk – Jóga'],
  ['CP1252', 'Sigur Rós Ágætis byrjun'],
  ['CP1252', '¿Mañana será? Canção nº 2'],
  ['CP1252', 'Où è città'],
])('%s: %s', async (page, title) => {
  const { tracks, warnings } = await read(
    execFileSync('iconv', ['-t', page], { input: sheet(title) }),
  );
  expect([tracks[0].title, warnings]).toEqual([title, [expect.stringContaining('--encoding')]]);
});

test.skipIf(!CORPUS).each([
  ['gbk', '春天的故事'],
  ['cp949', '봄의 노래'],
  ['cp1250', 'Żółta łódź'],
])('the corpus’s %s.cue', async (name, title) => {
  expect((await discInfo({ image: join(CORPUS, `recordings/${name}.cue`) })).title).toBe(title);
});

test.each([
  ['00:05', 375],
  ['0:05.533', 415],
  ['00:05,5', 413],
])('the time %s is sector %i, with a warning', async (time, lba) => {
  const { tracks, warnings } = await read(sheet('a', time));
  expect([tracks[1].startLba, warnings]).toEqual([
    lba,
    [expect.stringContaining('a.cue:7: times such as')],
  ]);
});

test('a time that may have hundredths is refused, with both ways to mend it', async () => {
  await expect(read(sheet('a', '00:05:93'))).rejects.toThrow(
    /a.cue:7: .*write 00:05.93 if .* or 00:06:18 if/,
  );
});

describe.skipIf(lacks('flac'))('a FLAC with a cue sheet inside', () => {
  test.each([
    ['a block', ['--cuesheet'], undefined],
    ['a comment', ['--tag-from-file=CUESHEET'], 'Één'],
    ['both', ['--cuesheet', '--tag-from-file=CUESHEET'], 'Één'],
  ])('as %s is a disc, and its tracks are its cues', async (_, flags, title) => {
    writeFileSync(at('inner.cue'), sheet('Één').replace('a.wav', 'gone.wav'));
    tool(
      'flac',
      '-sf',
      '--no-utf8-convert',
      flags.map((flag) => `${flag}=${at('inner.cue')}`),
      at('a.wav'),
      '-o',
      at('disc.flac'),
    );
    expect((await discInfo({ image: at('disc.flac') })).tracks).toMatchObject([
      { startLba: 0, ...(title && { title }) },
      { startLba: 375, endLba: 750, isrc: 'USABC2500001' },
    ]);
    expect((await soundfileInfo(at('disc.flac'))).cues).toEqual([
      { frame: 0, label: title ?? 'Track 1' },
      { frame: 220_500, label: 'Track 2' },
    ]);
    expect(qrt(['cd', 'image', 'disc.flac', '-o', 'out.cue']).status).toBe(0);
    expect(readFileSync(at('out.cue'), 'utf8')).toContain('INDEX 01 00:05:00');
    expect(
      readFileSync(at('out.bin')).equals(readFileSync(at('a.wav')).subarray(-4 * 441_000)),
    ).toBe(true);
  });
});

test('cd info takes a set of .inf files', async () => {
  await read(sheet('One'));
  const written = qrt(['cd', 'image', 'a.cue', '-o', 'set.inf']).stderr.match(/[^ ]+\.inf/g);
  const { tracks } = JSON.parse(qrt(['cd', 'info', ...written, '--json']).stdout);
  expect(tracks).toMatchObject([
    { startLba: 0, title: 'One' },
    { startLba: 375, endLba: 750 },
  ]);
});
