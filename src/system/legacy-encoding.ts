/** Cue sheets and the like come in whatever code page their writer's system had. */
import { analyse } from 'chardet';
import { decodeStrictly, decodeWindows1252 } from './text-encoding.ts';

/** What Windows has in place of each set that the detector knows. */
const WINDOWS_PAGES: Readonly<Record<string, string>> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-5': 'windows-1251',
  'iso-8859-6': 'windows-1256',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};
const LATIN_PAGES = ['windows-1252', 'windows-1250', 'windows-1254', 'windows-1257'];
/** The detector is unsure of anything shorter, so a few titles are repeated up to this. */
const SAMPLE_BYTES = 400;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** By code page, the likeliest first. A sheet's own words are English, so only values are judged. */
function confidences(bytes: Buffer): Map<string, number> {
  const values = bytes.toString('latin1').match(/[^"'=\r\n]*[\x80-\xff][^"\r\n]*/g) ?? [];
  const text = `${values.join(' ')} `;
  const sample = Buffer.from(text.repeat(Math.ceil(SAMPLE_BYTES / text.length)), 'latin1');
  const found = new Map<string, number>();
  for (const { name, confidence } of analyse(sample)) {
    const page = WINDOWS_PAGES[name.toLowerCase()] ?? name.toLowerCase();
    if (!found.has(page) && !/^(utf|ascii|iso-2022)/.test(page)) found.set(page, confidence);
  }
  return found;
}

/** Other scripts stand apart from plain letters, where accents sit among them. */
function isOtherScript(text: string): boolean {
  const apart =
    text.match(/(?<![A-Za-z])(?:[^\0-\u036f\u1e00-\u2bff]{2,}|[\u3040-\ud7af])(?![A-Za-z])/gu) ??
    [];
  return (
    apart.join('').length >
    4 * count(text, /[A-Za-z][^\0-\x7f\u2000-\u2bff]|[^\0-\x7f\u2000-\u2bff][A-Za-z]/gu)
  );
}

/** Signs in the midst of a word, and capitals after small letters, betray the wrong page. */
function oddities(text: string): number {
  const sign = '[^\\p{L}\\0-\\x7f\\u00a0´¡¿«»°ºª®©\\u2010-\\u2026™]';
  return count(text, new RegExp(`\\p{L}${sign}|${sign}\\p{L}|\\p{Ll}(?![A-Z])\\p{Lu}`, 'gu'));
}

/** A sheet has too few words for the detector alone, so each of its guesses must also read sensibly. */
export function guessCodePage(bytes: Buffer): string {
  const likely = confidences(bytes);
  const textIn = (page: string): string => decodeCodePage(bytes, page) ?? '';
  // Cyrillic is the commonest of those that the detector may miss altogether.
  const other =
    [...likely].find(([page, confidence]) => confidence > 10 && isOtherScript(textIn(page)))?.[0] ??
    ['windows-1251', 'shift_jis', ...likely.keys()].find((page) => isOtherScript(textIn(page)));
  if (other) return other;
  // Baltic is taken only for want of another, and the rest must be well ahead of Western.
  const merits = new Map(likely).set('windows-1257', 0);
  merits.set('windows-1252', 2 * Math.max(15, likely.get('windows-1252') ?? 0) - 1);
  const merit = (page: string): number => merits.get(page) ?? 0;
  const [best = 'windows-1252'] = LATIN_PAGES.filter(textIn).sort(
    (a, b) => oddities(textIn(a)) - oddities(textIn(b)) || merit(b) - merit(a),
  );
  return best;
}

/** `undefined` if there is no such encoding, or the bytes are not in it. */
export function decodeCodePage(bytes: Buffer, name: string): string | undefined {
  const isWestern = /^(windows-?1252|cp1252|latin-?1|iso-?8859-?1)$/i.test(name);
  return isWestern ? decodeWindows1252(bytes) : decodeStrictly(bytes, name);
}
