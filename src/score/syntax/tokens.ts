/** Feeds the parser. Chevrotain's own lexer takes longer to set up than a short mix to render. */
import { createToken, type IToken, type TokenType } from 'chevrotain';
import { PATTERNS } from './patterns.ts';

export const Numeral = createToken({ name: 'Numeral' });
export const Quoted = createToken({ name: 'Quoted' });
export const Word = createToken({ name: 'Word' });
export const Open = createToken({ name: 'Open', label: '(' });
export const Close = createToken({ name: 'Close', label: ')' });
export const Comma = createToken({ name: 'Comma', label: ',' });
export const Equals = createToken({ name: 'Equals', label: '=' });
export const Stickpoint = createToken({ name: 'Stickpoint', label: '|' });
export const Semicolon = createToken({ name: 'Semicolon', label: ';' });

const MARKS = [Open, Close, Comma, Equals, Stickpoint, Semicolon];
const MARK_OF_CODE = Array.from({ length: 128 }, (_, code) =>
  MARKS.find(({ LABEL }) => LABEL === String.fromCharCode(code)),
);
const NUMBER = new RegExp(PATTERNS.number, 'y');
const SPACE = new RegExp(PATTERNS.space, 'y');
const WORD = new RegExp(PATTERNS.word, 'y');
const STRING = new RegExp(PATTERNS.string, 'y');

export const TOKEN_TYPES = [Numeral, Quoted, Word, ...MARKS];

const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const [BLANK_CODE, UNDERSCORE_CODE] = [32, 95];

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Where a token of this shape ends, or `at` if there is none. */
function endOf(pattern: RegExp, line: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(line) ? pattern.lastIndex : at;
}

/** Most tokens are only letters or only digits, up to a mark, and need no pattern. */
function endOfPlain(line: string, at: number, isWord: boolean): number {
  let end = at;
  while (isWord ? isLetter(line.charCodeAt(end)) : isDigit(line.charCodeAt(end))) end++;
  const mark = MARK_OF_CODE[line.charCodeAt(end) || 0];
  return end > at && mark && mark !== Stickpoint ? end : endOf(isWord ? WORD : NUMBER, line, at);
}

/** Reads as far as it can. `end` is the line's end, a comment's start, or a stray character. */
export function tokenize(line: string): { tokens: IToken[]; end: number } {
  const tokens: IToken[] = [];
  let at = 0;
  while (at < line.length) {
    const startOffset = at;
    const code = line.charCodeAt(at);
    if (code === BLANK_CODE) {
      at++;
      continue;
    }
    let tokenType: TokenType | undefined = MARK_OF_CODE[code];
    if (tokenType) at++;
    else {
      const isWord = isLetter(code) || code === UNDERSCORE_CODE;
      tokenType = isWord ? Word : Numeral;
      at = endOfPlain(line, at, isWord);
    }
    if (at === startOffset) {
      at = endOf(SPACE, line, at);
      if (at > startOffset) continue;
      tokenType = Quoted;
      at = endOf(STRING, line, at);
      if (at === startOffset) break;
    }
    const tokenTypeIdx = tokenType.tokenTypeIdx as number;
    tokens.push({ image: line.slice(startOffset, at), startOffset, tokenType, tokenTypeIdx });
  }
  return { tokens, end: at };
}
