/**
 * A byte that is not UTF-8, in a file that otherwise is, stays in the text as the lone surrogate
 * U+DC80 to U+DCFF, so that saving gives it back. It means what it would in Windows-1252.
 */
export const STRAY_BYTE = /(?<![\ud800-\udbff])[\udc80-\udcff]/g;

// Bytes 0x80 to 0x9f. Node's decoder reads them as Latin-1, and iconv-lite loses the five that
// are unassigned.
export const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const byteOfStray = (stray: string): number => stray.charCodeAt(0) - 0xdc00;
export const strayOfByte = (byte: number): string => String.fromCharCode(0xdc00 + byte);

export function westernCharacter(byte: number): string {
  return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
}

/** The text as it is understood. Every offset stays as it was. */
export function withoutStrayBytes(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(STRAY_BYTE, (stray) => westernCharacter(byteOfStray(stray)));
}

/** The first of a line, if it has one. */
export function findStrayByte(line: string): { offset: number; message: string } | undefined {
  const offset = line.search(STRAY_BYTE);
  if (offset < 0) return undefined;
  const byte = byteOfStray(line.charAt(offset));
  const reading = westernCharacter(byte).replace(/\p{Cc}/u, '?');
  const name = `0x${byte.toString(16).toUpperCase()}`;
  return { offset, message: `the byte ${name} is not UTF-8; it is read as "${reading}", and kept` };
}

/** UTF-8, with each stray byte as it came. */
export function encodeWithStrayBytes(text: string): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const bytes = new Uint8Array(3 * text.length);
  let [byteCount, offset] = [0, 0];
  const writeUpTo = (end: number): void => {
    byteCount += encoder.encodeInto(text.slice(offset, end), bytes.subarray(byteCount)).written;
    offset = end + 1;
  };
  for (const { 0: stray, index } of text.matchAll(STRAY_BYTE)) {
    writeUpTo(index);
    bytes[byteCount++] = byteOfStray(stray);
  }
  writeUpTo(text.length);
  return bytes.slice(0, byteCount);
}
