/** What the text formats share: their encodings, and the way they report a fault. */
import { flagAdvice, QrtError } from '../../system/errors.ts';
import { decodeCodePage, guessCodePage } from '../../system/legacy-encoding.ts';
import { plainText, readTextFile } from '../../system/text-file.ts';
import { isCatalog, isIsrc, tidyCode } from '../disc.ts';

const MAX_LAYOUT_BYTES = 1 << 20;

/** A byte-order mark decides, then UTF-8, then `fallback` or a guess. */
export async function readLayoutText(
  path: string,
  warnings: string[],
  fallback?: string,
): Promise<string> {
  const { bytes, text, encoding } = await readTextFile(path, MAX_LAYOUT_BYTES);
  const isOverruled = fallback && !text.isWellFormed() && !encoding.hasByteOrderMark;
  if (encoding.name !== 'windows-1252' && !isOverruled) return plainText(text, path, warnings);
  const name = fallback ?? guessCodePage(bytes);
  const decoded = decodeCodePage(bytes, name);
  if (decoded === undefined) throw new QrtError(`cannot read ${path}: it is not in "${name}"`);
  if (!fallback)
    warnings.push(`${path}: read as ${name}${flagAdvice('; --encoding chooses another')}`);
  return decoded;
}

export function linesOf(text: string): { number: number; text: string }[] {
  return text
    .split(/\r\n|[\n\r]/)
    .map((line, index) => ({
      number: index + 1,
      text: line.replace(/\p{Cc}|\u200b/gu, ' ').trim(),
    }))
    .filter((line) => line.text);
}

/** From the first quote to the last, whatever lies between; or all of it. */
export function unquote(text: string): string {
  return (
    (/^["“„](.*)["”“]/.exec(text) ?? /^'(.*)'$/.exec(text) ?? /^"(.*)/.exec(text))?.[1] ?? text
  );
}

export type Fail = (message: string) => never;

export function failAt(name: string, line: number): Fail {
  return (message) => {
    throw new QrtError(`${name}:${line}: ${message}`);
  };
}

/** A UPC has 12 digits, and becomes an EAN with a zero in front. */
export function readCatalog(text: string, fail: Fail): string | undefined {
  const code = tidyCode(text)?.replace(/^\d{12}$/, '0$&');
  return text && (!code || isCatalog(code))
    ? code
    : fail(`a catalogue number is 13 digits, not "${text}"`);
}

export function readIsrc(text: string, fail: Fail): string | undefined {
  const code = tidyCode(text);
  return !code || isIsrc(code)
    ? code
    : fail(`an ISRC is 5 letters or digits and 7 digits, not "${text}"`);
}
