/** Cue sheets and the like come in whatever code page their writer's system had. */
import { decodeStrictly, decodeWindows1252 } from './text-encoding.ts';

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/**
 * Detectors that go by letter frequency fail on a sheet with three titles in it. What tells them
 * apart in so little text is that accents sit among plain letters, and other scripts do not.
 */
export function guessCodePage(bytes: Buffer): string {
  const western = decodeWindows1252(bytes);
  const japanese = decodeStrictly(bytes, 'shift_jis') ?? '';
  const foreignBytes = count(western, /[^\0-\x7f]/g);
  const standing = (text: string, script: string): number =>
    text.match(new RegExp(`(?<![A-Za-z])${script}(?![A-Za-z])`, 'gu'))?.join('').length ?? 0;

  const cyrillic = new TextDecoder('windows-1251').decode(bytes);
  // Cyrillic's small letters are also rare kanji, whose first bytes are past 0xdf.
  const hasCommonKanji = bytes.some((byte) => byte >= 0x81 && byte <= 0x98);
  const cyrillicShare = standing(cyrillic, '[А-яЁёЄєІіЇї]{2,}') / foreignBytes;
  const japaneseShare =
    standing(japanese, '[\\u3000-\\u9fff\\uff01-\\uff5e]+') / count(japanese, /[^\0-\x7f]/g);
  if (hasCommonKanji && japaneseShare > 0.7 && cyrillicShare < 0.7) return 'shift_jis';
  return cyrillicShare > 0.5 ? 'windows-1251' : 'windows-1252';
}

/** `undefined` if there is no such encoding, or the bytes are not in it. */
export function decodeCodePage(bytes: Buffer, name: string): string | undefined {
  const isWestern = /^(windows-?1252|cp1252|latin-?1|iso-?8859-?1)$/i.test(name);
  return isWestern ? decodeWindows1252(bytes) : decodeStrictly(bytes, name);
}
