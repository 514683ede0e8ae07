import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadMix } from '../../src/index.ts';
import { findFile } from '../../src/system/find-file.ts';
import { splitCommand } from '../../src/system/launch.ts';
import { writeOutputFile } from '../../src/system/output-file.ts';
import { decodeText, encodeText } from '../../src/system/text-encoding.ts';
import { noise, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { folder, at } = scratchFolder();
mkdirSync(at('mes sons'));
writeWav(at('mes sons/café d’été.wav'), [noise(441)]);

describe('a script opens as people save it', () => {
  const text = 'sound(1, "mes sons/café d’été.wav")\nplaynote(snd=1, at=1) // €\n';
  const utf16 = (marked) => Buffer.from(marked, 'utf16le');
  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE without a mark', utf16(text)],
    ['UTF-16BE without a mark', utf16(text).swap16()],
    ['Windows-1252', Buffer.from(text.replace('’', '\x92').replace('€', '\x80'), 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['decomposed accents', Buffer.from(text.normalize('NFD'))],
    ['backslashes', Buffer.from(text.replace('sons/', 'sons\\'))],
    [
      'no-break spaces and curly quotes',
      Buffer.from(text.replaceAll(' ', '\u00a0').replace(/"(.*)"/, '“$1”')),
    ],
    ['another letter case and a plain apostrophe', Buffer.from(text.replace('café d’', "CAFÉ d'"))],
  ])('%s', async (_, bytes) => {
    writeFileSync(at('piece.qrt'), bytes);
    const { diagnostics, score } = await loadMix(at('piece.qrt'));
    expect(diagnostics).toEqual([]);
    expect([
      score.frameCount,
      score.notes[0].line.number,
      score.notes[0].line.content.comment,
    ]).toEqual([44541, 2, '€']);
    const decoded = decodeText(bytes);
    expect(encodeText(decoded.text, decoded.encoding)).toEqual(bytes);
  });

  test.each([
    ['', '// caf\xe9\n', 'é'],
    ['\ufeff', '// caf\xe9\n', 'é'],
    ['', '// \x93d\xe9j\xe0 \xe9t\xe9 cr\xe9\xe9\x94\n', '“'],
    ['', 'offset=\xa00\n', '\u00a0'],
    ['', '// cut off: \xe2\x82', 'â'],
  ])(
    'UTF-8 with stray bytes keeps its accents and its bytes: %j %j',
    async (mark, line, reading) => {
      const bytes = Buffer.concat([Buffer.from(mark + text), Buffer.from(line, 'latin1')]);
      writeFileSync(at('piece.qrt'), bytes);
      const { diagnostics, score } = await loadMix(at('piece.qrt'));
      expect(score.frameCount).toBe(44541);
      const message = expect.stringContaining(`not UTF-8; it is read as "${reading}"`);
      expect(diagnostics).toMatchObject([{ severity: 'warning', line: 3, message }]);
      const decoded = decodeText(bytes);
      expect(encodeText(decoded.text, decoded.encoding)).toEqual(bytes);
    },
  );

  test('Windows-1252 that spells UTF-8 by chance is still Windows-1252', () => {
    const bytes = Buffer.from('// \x93CAF\xc9\x94\n// \xab\xa0caf\xe9\xa0\xbb', 'latin1');
    expect(decodeText(bytes).text).toBe('// “CAFÉ”\n// «\u00a0café\u00a0»');
  });

  test('any bytes that pass as text come back the same', () => {
    fc.assert(
      fc.property(fc.uint8Array({ min: 1, max: 0xee }), (array) => {
        const { text: decoded, encoding } = decodeText(Buffer.from(array));
        expect(encodeText(decoded, encoding)).toEqual(Buffer.from(array));
      }),
    );
  });

  test.each([
    [Buffer.from('RIFF\0\0\0\0WAVEfmt \x10\0\0\0'), 'it is not a text file'],
    [Buffer.from('{\\rtf1 playnote'), 'save it as plain text'],
    [Buffer.from('\ufeffa\nb\udc00\n', 'utf16le'), 'it starts as UTF-16LE, but line 2 is not'],
  ])('what is not a script is refused by name', async (bytes, cause) => {
    writeFileSync(at('bad.qrt'), bytes);
    await expect(loadMix(at('bad.qrt'))).rejects.toThrow(new RegExp(`bad.qrt: .*${cause}`));
  });

  test('a script past the limit is refused unread', async () => {
    writeFileSync(at('huge.qrt'), '');
    truncateSync(at('huge.qrt'), 2 ** 33);
    await expect(loadMix(at('huge.qrt'))).rejects.toThrow('the limit of 32 MB');
  });
});

test.skipIf(process.platform !== 'linux')('a name that fits two files is not guessed at', () => {
  for (const name of ['Take.wav', 'TAKE.wav']) writeFileSync(at(name), '');
  expect(findFile('take.wav', folder)).toBe(at('take.wav'));
});

test('a command is split into words without a shell', () => {
  expect(splitCommand('"/my apps/edit" -n $(x) \'a b\'')).toEqual([
    '/my apps/edit',
    '-n',
    '$(x)',
    'a b',
  ]);
});

describe('an output file', () => {
  test('is left as it was when writing fails', async () => {
    mkdirSync(at('out'));
    writeFileSync(at('out/old'), 'old');
    const failing = async (path) => {
      writeFileSync(path, 'half');
      throw Object.assign(new Error(), { code: 'ENOSPC' });
    };
    await expect(writeOutputFile(at('out/old'), failing)).rejects.toThrow('old: the disk is full');
    expect([readdirSync(at('out')), readFileSync(at('out/old'), 'utf8')]).toEqual([['old'], 'old']);
  });

  test('is written through a link, and keeps its permissions', async () => {
    writeFileSync(at('real'), 'old');
    chmodSync(at('real'), 0o640);
    symlinkSync(at('real'), at('link'));
    await writeOutputFile(at('link'), async (path) => writeFileSync(path, 'new'));
    expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
    expect([readFileSync(at('real'), 'utf8'), statSync(at('real')).mode & 0o777]).toEqual([
      'new',
      0o640,
    ]);
  });
});
