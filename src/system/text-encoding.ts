/** Text as people's editors save it. Decoding and encoding again gives back the same bytes. */
import { isAscii } from 'node:buffer';

export interface TextEncoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly hasByteOrderMark: boolean;
}

export const PLAIN_UTF_8: TextEncoding = { name: 'utf-8', hasByteOrderMark: false };

/** Says why some bytes are not text. */
export class EncodingError extends Error {}

// Bytes 0x80 to 0x9f. Node's decoder reads them as Latin-1, and iconv-lite loses the five that
// are unassigned.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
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

/** Takes a byte-order mark first, then strict UTF-8, and Windows-1252 for all else. */
export function decodeText(bytes: Buffer): { text: string; encoding: TextEncoding } {
  const marked = markedEncoding(bytes);
  const encoding = marked ?? PLAIN_UTF_8;
  const strict = decodeStrictly(bytes, encoding.name);
  if (strict === undefined && marked) {
    const lenient = new TextDecoder(marked.name).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    throw new EncodingError(`it starts as ${marked.name.toUpperCase()}, but line ${line} is not`);
  }
  const text = strict ?? decodeWindows1252(bytes);
  if (text.includes('\0')) throw new EncodingError('it is not a text file');
  if (text.startsWith('{\\rtf')) throw new EncodingError('it is rich text; save it as plain text');
  if (strict !== undefined) return { text, encoding };
  return { text, encoding: { name: 'windows-1252', hasByteOrderMark: false } };
}

/** `undefined` if the text has a character that the encoding lacks. */
export function encodeText(text: string, encoding: TextEncoding): Buffer | undefined {
  const marked = encoding.hasByteOrderMark ? `\ufeff${text}` : text;
  if (encoding.name === 'utf-8') return Buffer.from(marked);
  if (encoding.name === 'utf-16le') return Buffer.from(marked, 'utf16le');
  if (encoding.name === 'utf-16be') return Buffer.from(marked, 'utf16le').swap16();
  const narrowed = text.replace(/[\u0100-\uffff]/g, (character) =>
    String.fromCharCode(0x80 + WINDOWS_1252.indexOf(character)),
  );
  const bytes = Buffer.from(narrowed, 'latin1');
  return decodeWindows1252(bytes) === text ? bytes : undefined;
}
