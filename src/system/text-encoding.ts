/** Text as people's editors save it. Decoding and encoding again gives back the same bytes. */
import { isAscii } from 'node:buffer';
import {
  encodeWithStrayBytes,
  STRAY_BYTE,
  strayOfByte,
  WINDOWS_1252,
  westernCharacter,
} from '../score/stray-bytes.ts';

export interface TextEncoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly hasByteOrderMark: boolean;
}

export const PLAIN_UTF_8: TextEncoding = { name: 'utf-8', hasByteOrderMark: false };

/** Says why some bytes are not text. */
export class EncodingError extends Error {}

export function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (character) => westernCharacter(character.charCodeAt(0)));
}

/** One character of UTF-8, in text that has been read as Latin-1; or else one stray byte. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

export function decodeWithStrayBytes(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(SEQUENCE, (sequence) =>
      sequence.length > 1
        ? Buffer.from(sequence, 'latin1').toString()
        : strayOfByte(sequence.charCodeAt(0)),
    );
}

/**
 * Other code pages spell valid UTF-8 by chance, as Windows-1252 does with `É”`. That gives a rare
 * character on the end of a word, or one among stray bytes, and is no evidence.
 */
function isMostlyUtf8(text: string): boolean {
  const latin = /[\u00a0-\u017f\u1e00-\u1eff\u2000-\u2bff]|[aceinosuz][\u0300-\u030c]/gi;
  const otherScripts =
    /(?<![A-Za-z\udc80-\udcff])[\u0370-\u1dff\u2c00-\ud7ff\u{e000}-\u{10ffff}]/gu;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  if (count(latin) + count(otherScripts) >= count(STRAY_BYTE)) return true;
  const hasCleanLine = (line: string): boolean => line.isWellFormed() && line.search(latin) >= 0;
  const isWestern = count(/[A-Za-z][\udc80-\udcff]|[\udc80-\udcff][ -~]/g) * 2 > count(STRAY_BYTE);
  return isWestern && text.split(/[\r\n]/).some(hasCleanLine);
}

/** `undefined` if the bytes are not valid in that encoding. */
export function decodeStrictly(bytes: Uint8Array, encodingName: string): string | undefined {
  // The first decoder loads conversion tables, which slows every start-up.
  if (encodingName === 'utf-8' && isAscii(bytes)) return Buffer.from(bytes).toString('latin1');
  try {
    return new TextDecoder(encodingName, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The encoding that a byte-order mark declares or, for UTF-16, that its zero bytes betray. */
function markedEncoding(bytes: Buffer): TextEncoding | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') {
    throw new EncodingError('it is in UTF-32; save it as UTF-8');
  }
  if (start.startsWith('efbbbf')) return { name: 'utf-8', hasByteOrderMark: true };
  if (start.startsWith('fffe')) return { name: 'utf-16le', hasByteOrderMark: true };
  if (start.startsWith('feff')) return { name: 'utf-16be', hasByteOrderMark: true };

  const sample = bytes.subarray(0, 2000);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 50) {
    return undefined;
  }
  return { name: odd > even ? 'utf-16le' : 'utf-16be', hasByteOrderMark: false };
}

function decodeAnyhow(bytes: Buffer): { text: string; encoding: TextEncoding } {
  const marked = markedEncoding(bytes);
  const encoding = marked ?? PLAIN_UTF_8;
  const strict = decodeStrictly(bytes, encoding.name);
  if (strict !== undefined) return { text: strict, encoding };
  if (encoding.name !== 'utf-8') {
    const lenient = new TextDecoder(encoding.name).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    throw new EncodingError(`it starts as ${encoding.name.toUpperCase()}, but line ${line} is not`);
  }
  const text = decodeWithStrayBytes(bytes.subarray(marked ? 3 : 0));
  if (marked || isMostlyUtf8(text)) return { text, encoding };
  return {
    text: decodeWindows1252(bytes),
    encoding: { name: 'windows-1252', hasByteOrderMark: false },
  };
}

/** Takes a byte-order mark first, then UTF-8, stray bytes and all, and Windows-1252 for the rest. */
export function decodeText(bytes: Buffer): { text: string; encoding: TextEncoding } {
  const { text, encoding } = decodeAnyhow(bytes);
  if (text.includes('\0')) throw new EncodingError('it is not a text file');
  if (text.startsWith('{\\rtf')) throw new EncodingError('it is rich text; save it as plain text');
  return { text, encoding };
}

export function encodeUtf8(text: string): Buffer {
  return text.isWellFormed() ? Buffer.from(text) : Buffer.from(encodeWithStrayBytes(text));
}

/** `undefined` if the text has a character that the encoding lacks. */
export function encodeText(text: string, encoding: TextEncoding): Buffer | undefined {
  const marked = encoding.hasByteOrderMark ? `\ufeff${text}` : text;
  if (encoding.name === 'utf-8') return encodeUtf8(marked);
  if (encoding.name === 'utf-16le') return Buffer.from(marked, 'utf16le');
  if (encoding.name === 'utf-16be') return Buffer.from(marked, 'utf16le').swap16();
  const narrowed = text.replace(/[\u0100-\uffff]/g, (character) =>
    String.fromCharCode(0x80 + WINDOWS_1252.indexOf(character)),
  );
  const bytes = Buffer.from(narrowed, 'latin1');
  return decodeWindows1252(bytes) === text ? bytes : undefined;
}
