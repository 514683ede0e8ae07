// Tags, pictures and chunks: read rightly, and then carried or named.
import { readFileSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert, ripCd, soundfileInfo } from '../../src/index.ts';
import { scratchFolder } from '../support/scratch.js';
import { be32, bytesOf, chunk, ffmpeg, le16, le32, riff, tool } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();
const put = (name, ...parts) => {
  writeFileSync(at(name), bytesOf(...parts));
  return at(name);
};
const hex = (digits) => Buffer.from(digits, 'hex');
const FORMAT = chunk('fmt ', le16(1, 2), le32(44_100, 176_400), le16(4, 16));
const DATA = chunk('data', Buffer.alloc(4 * 8820));
const RIVER_1251 = hex('d2e8f5e0ff20f0e5eae0');

const syncsafe = (size) => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 127));
const frame = (id, body, flags = 0) =>
  bytesOf(id, be32(bytesOf(body).length), Buffer.of(0, flags), body);
function id3(version, frames, flags = 0) {
  const body = bytesOf(...frames);
  return bytesOf('ID3', Buffer.of(version, 0, flags), syncsafe(body.length), body);
}
const tagsOf = async (...parts) => (await soundfileInfo(put('read.wav', ...parts))).tags;
const commentsOf = (path) =>
  tool('metaflac', '--no-utf8-convert', '--export-tags-to=-', path).toString().trim().split('\n');

describe('reading', () => {
  test.each([
    ['a numbered genre', id3(3, [frame('TCON', '\0(17)')]), { genre: 'Rock' }],
    ['refined genres', id3(3, [frame('TCON', '\0(8)(17)Rock')]), { genre: 'Jazz; Rock' }],
    ['bare numbers', id3(4, [frame('TCON', '\x038\0RX\0Own')]), { genre: 'Jazz; Remix; Own' }],
    [
      'a date in parts',
      id3(3, [frame('TDAT', '\x000302'), frame('TYER', '\x002001'), frame('TIME', '\x001405')]),
      { date: '2001-02-03T14:05' },
    ],
    ['version 2', id3(2, ['TT2\0\0\x03\0Hi', 'TCO\0\0\x04\0(0)']), { title: 'Hi', genre: 'Blues' }],
    [
      'a mark for each value',
      id3(4, [frame('TPE1', hex('01fffe41000000feff0042'))]),
      { artist: 'A; B' },
    ],
    [
      'unsynchronisation',
      id3(3, ['TIT2\0\0\0\x05\0\0', hex('01ff00fe4100')], 0x80),
      { title: 'A' },
    ],
    [
      'compression',
      id3(3, [frame('TIT2', bytesOf(be32(3), deflateSync('\0Hi')), 0x80)]),
      { title: 'Hi' },
    ],
    [
      'plain sizes in version 4',
      id3(4, [frame('TIT2', `\0${'a'.repeat(300)}`), frame('TALB', '\0b')]),
      { title: 'a'.repeat(300), album: 'b' },
    ],
    [
      'a comment beside iTunes’ own',
      id3(3, [frame('COMM', '\0eng\0Hi'), frame('COMM', '\0engiTunSMPB\0 0')]),
      { comment: 'Hi' },
    ],
  ])('ID3 with %s', async (_, tag, tags) => {
    expect(await tagsOf(tag, riff(FORMAT, DATA))).toEqual(tags);
  });

  test.each([
    ['Тихая река', RIVER_1251],
    ['Мир', hex('cce8f0')],
    ['さくらの歌', hex('82b382ad82e782cc89cc')],
    ['Żółta łódź', Buffer.from('Żółta łódź')],
    ...['Ágætis byrjun', 'Mañana ¿qué?', 'Hyvää yötä', 'Créée à Noël', 'Ação', 'ÅÄÖ', 'Þú ert'].map(
      (title) => [title, Buffer.from(title, 'latin1')],
    ),
  ])('%s, whose encoding is not stated', async (title, bytes) => {
    const info = chunk('LIST', 'INFO', chunk('INAM', bytes, '\0'));
    expect(await tagsOf(riff(FORMAT, info, DATA))).toEqual({ title });
    expect(await tagsOf(id3(3, [frame('TIT2', bytesOf('\0', bytes))]), riff(FORMAT, DATA))).toEqual(
      { title },
    );
  });

  test('an ID3 chunk counts for more than INFO', async () => {
    const info = chunk('LIST', 'INFO', chunk('INAM', '????\0'), chunk('IART', 'A\0'));
    const tag = id3(3, [frame('TIT2', bytesOf('\x01', Buffer.from('\ufeffРека', 'utf16le')))]);
    expect(await tagsOf(riff(FORMAT, DATA, info, chunk('id3 ', tag)))).toEqual({
      title: 'Река',
      artist: 'A',
    });
  });

  test('ID3v1', async () => {
    const tag = bytesOf('TAG', 'Old'.padEnd(90, '\0'), '1999', Buffer.alloc(29), Buffer.of(7, 8));
    expect(await tagsOf(riff(FORMAT, DATA), tag)).toEqual({
      title: 'Old',
      date: '1999',
      track: '7',
      genre: 'Jazz',
    });
  });
});

describe('chunks', () => {
  const B_FORMAT = hex('010000002107d3118644c8c1ca000000');
  const chunks = [
    chunk('iXML', '<BWFXML/>'),
    chunk('acid', Buffer.alloc(24, 1)),
    chunk('inst', '9\0\0(F\x01\x7f'),
  ];
  const format = chunk(
    'fmt ',
    le16(0xfffe, 4),
    le32(48_000, 384_000),
    le16(8, 16, 22, 16),
    le32(0),
    B_FORMAT,
  );
  const input = put('chunks.wav', riff(format, ...chunks, chunk('JUNK', '00'), DATA));

  test('go from WAV to WAV', async () => {
    expect((await convert(input, at('same.wav'), { bits: 24 })).warnings).toEqual([]);
    for (const part of [...chunks, B_FORMAT])
      expect(readFileSync(at('same.wav')).includes(part)).toBe(true);
  });

  test('are named where the format lacks them, or a change makes them untrue', async () => {
    expect((await convert(input, at('other.aiff'))).warnings).toEqual([
      'AIFF cannot hold, and leaves out: iXML chunk, acid chunk, inst chunk, B-format mark',
    ]);
    expect(
      (await convert(input, at('slow.wav'), { rate: 24_000, channels: [1] })).warnings,
    ).toEqual(['no longer true of the changed audio, and left out: iXML chunk, B-format mark']);
  });
});

describe.skipIf(lacks('ffmpeg', 'flac', 'metaflac'))('carrying', () => {
  const COMMENTS = [
    'ARTIST=One',
    'ARTIST=Two; Three',
    'GENRE=Jazz',
    'GENRE=Folk',
    'TRACKNUMBER=3',
    'TRACKTOTAL=9',
    'LYRICS=la',
    'CONDUCTOR=Four',
    'CONSTRUCTOR=x',
    'DATE=spring 1999',
    'REPLAYGAIN_TRACK_GAIN=-3.00 dB',
  ];
  const [plain, tagged, cover] = [
    put('plain.wav', riff(FORMAT, DATA)),
    at('tagged.flac'),
    at('cover.png'),
  ];
  const expectCover = (path) =>
    expect(tool('metaflac', '--export-picture-to=-', path)).toEqual(readFileSync(cover));
  beforeAll(() => {
    ffmpeg('-f', 'lavfi', '-i', 'color=s=8x8', '-frames:v', 1, cover);
    tool(
      'flac',
      '-s',
      plain,
      '-o',
      tagged,
      `--picture=${cover}`,
      ...COMMENTS.map((each) => `--tag=${each}`),
    );
  });

  test.each(['flac', 'mp3', 'ogg', 'opus', 'wav', 'aiff'])(
    'everything goes through %s',
    async (type) => {
      const [middle, last] = [at(`middle.${type}`), at(`from-${type}.flac`)];
      expect((await convert(tagged, middle)).warnings).toEqual([]);
      expect(ffmpeg('-i', middle, '-map', '0:v', '-c', 'copy', '-f', 'image2pipe', '-')).toEqual(
        readFileSync(cover),
      );
      expect((await convert(middle, last)).warnings).toEqual([]);
      expect(commentsOf(last).sort()).toEqual(COMMENTS.toSorted());
      expectCover(last);
    },
  );

  test('tags stay strings', async () => {
    expect((await soundfileInfo(tagged)).tags.genre).toBe('Jazz; Folk');
  });

  test('the rest is named', async () => {
    expect((await convert(tagged, at('few.au'), { gain: 0.5 })).warnings).toEqual([
      'no longer true of the changed audio, and left out: replaygain_track_gain',
      'AU cannot hold, and leaves out: tracktotal, lyrics, conductor, constructor, date, picture',
    ]);
  });

  test.each([
    ['m4a', ['-i', cover, '-map', 0, '-map', 1, '-c:v', 'copy', '-disposition:v', 'attached_pic']],
    ['mka', ['-attach', cover, '-metadata:s:t', 'mimetype=image/png']],
    ['wv', []],
  ])('from %s', async (type, options) => {
    const tags = ['album_artist=Four', 'disc=2', 'track=3', 'title=Five', 'lyrics=la'];
    ffmpeg(
      '-i',
      plain,
      options,
      tags.flatMap((tag) => ['-metadata', tag]),
      at(`in.${type}`),
    );
    await convert(at(`in.${type}`), at(`${type}.flac`));
    expect(commentsOf(at(`${type}.flac`))).toEqual(
      expect.arrayContaining([
        'ALBUMARTIST=Four',
        'DISCNUMBER=2',
        'TRACKNUMBER=3',
        'TITLE=Five',
        'LYRICS=la',
      ]),
    );
    if (options.length > 0) expectCover(at(`${type}.flac`));
  });

  test('a rip has the text and remarks of its cue sheet, or names them', async () => {
    put('disc.wav', riff(FORMAT, chunk('data', Buffer.alloc(2352 * 300))));
    const lines = [
      'REM GENRE Jazz',
      'REM GENRE Folk',
      'REM DATE 2001',
      'REM DISCNUMBER 2',
      'TITLE "Река"',
      'PERFORMER "Band"',
      'FILE "disc.wav" WAVE',
      'TRACK 01 AUDIO',
      'SONGWRITER "Pen"',
      'REM DATE 1999',
      'INDEX 01 00:00:00',
    ];
    const device = put('disc.cue', Buffer.from(lines.join('\n')));
    const warnings = [];
    const options = { device, verify: false, onWarning: (warning) => warnings.push(warning) };
    await ripCd(at('flac'), { ...options, format: 'flac' });
    expect(commentsOf(at('flac/track01.flac')).sort()).toEqual([
      'ALBUM=Река',
      'ALBUMARTIST=Band',
      'ARTIST=Band',
      'DATE=1999',
      'DISCNUMBER=2',
      'GENRE=Folk',
      'GENRE=Jazz',
      'SONGWRITER=Pen',
      'TRACKNUMBER=1',
    ]);
    expect(warnings).toEqual([]);
    await ripCd(at('cdr'), { ...options, format: 'cdr' });
    expect(warnings).toEqual([expect.stringMatching(/^CDR cannot hold.*genre, date, disc/)]);
  });
});

describe.skipIf(lacks('ffmpeg', 'metaflac'))('a Matroska track’s name and language', () => {
  const TRACKS = `-f lavfi -i sine=d=0.2 -map 0 -map 0 -c:a libopus -metadata:s:0 title=Song
    -metadata:s:1 title=Lied -metadata:s:1 language=ger`.split(/\s+/);

  test.each([
    ['one.webm', undefined, [], ['TITLE=Song']],
    ['two.webm', 2, [], ['LANGUAGE=ger', 'TITLE=Lied']],
    ['titled.mka', 1, ['-metadata', 'title=Film'], ['TITLE=Film', 'TRACKNAME=Song']],
  ])('are carried from %s', async (name, stream, more, expected) => {
    ffmpeg(TRACKS, more, at(name));
    await convert(at(name), at(`${name}.flac`), { stream });
    const comments = commentsOf(at(`${name}.flac`)).filter((line) => !/^ENCODER=/.test(line));
    expect(comments.sort()).toEqual(expected);
  });
});
