/** Tags that are not Unicode are in their writer's code page, whatever their format says. */
import { decodeCodePage, guessCodePage } from '../../system/legacy-encoding.ts';
import { decodeStrictly, decodeWindows1252 } from '../../system/text-encoding.ts';

export type DecodeText = (bytes: Buffer) => string;

const MAX_SAMPLE_BYTES = 4096;
/** Western text has no long run of accented letters, nor signs such as ³ in the midst of a word. */
const NOT_WESTERN =
  /[\x80-\xff]{4}|[\x80-\xff]{3} [\x80-\xff]|[\xc0-\xff][\xe0-\xff]{2}(?<![A-Za-z]...)(?![A-Za-z])|(?:[\x81-\x83][\x40-\xfc]){2}|[a-z][\xa3\xa5\xb3\xb9\xbe\xbf][a-z\xe0-\xff]/;

export function beforeNul(bytes: Buffer): Buffer {
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
}

/** One title says little, so the page is chosen for all of a file's texts together. */
export function decoderFor(texts: readonly Buffer[]): DecodeText {
  const sample = texts
    .filter((bytes) => decodeStrictly(bytes, 'utf-8') === undefined)
    .map((bytes) => bytes.toString('latin1', 0, MAX_SAMPLE_BYTES).replaceAll('\0', '\n'))
    .join('\n')
    .slice(0, MAX_SAMPLE_BYTES);
  const page = NOT_WESTERN.test(sample) && guessCodePage(Buffer.from(sample, 'latin1'));
  return (bytes) =>
    decodeStrictly(bytes, 'utf-8') ??
    (page ? decodeCodePage(bytes, page) : undefined) ??
    decodeWindows1252(bytes);
}
