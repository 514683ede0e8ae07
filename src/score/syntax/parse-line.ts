import type { IToken } from 'chevrotain';
import type { Problem } from '../diagnostics.ts';
import { withoutStrayBytes } from '../stray-bytes.ts';
import { parser } from './grammar.ts';
import type { Item, Span } from './nodes.ts';
import { Close, Comma, Equals, Numeral, Open, Quoted, tokenize, Word } from './tokens.ts';

export interface LineSyntax {
  /** Absent from a blank line, a comment and a line with a problem. */
  readonly item?: Item;
  /** The text after `//`, trimmed. */
  readonly comment?: string;
  readonly problem?: Problem;
}

/** `playnote(amp(…))` is as deep as the language goes; the margin leaves room for better errors. */
const MAX_DEPTH = 8;

export function parseLine(written: string): LineSyntax {
  const text = withoutStrayBytes(written);
  const { tokens, end } = tokenize(text);
  const hasComment = text.startsWith('//', end);
  if (end < text.length && !hasComment) return { problem: describeStrayCharacter(text, end) };
  const comment = hasComment ? text.slice(end + 2).trim() : undefined;
  if (tokens.length === 0) return { comment };

  const problem = findDecimalComma(tokens) ?? findDeepNesting(tokens);
  if (problem) return { comment, problem };

  parser.input = tokens;
  const item = parser.statement();
  const [failure] = parser.errors;
  return failure
    ? { comment, problem: describeUnexpected(tokens, failure.token) }
    : { item, comment };
}

function spanOf({ startOffset, image }: IToken): Span {
  return { from: startOffset, to: startOffset + image.length };
}

/** `at=1,5`: a bare number never follows `name=number`, so this can only mean 1.5. */
function findDecimalComma(tokens: readonly IToken[]): Problem | undefined {
  for (let index = 0; index + 3 < tokens.length; index++) {
    if (tokens[index]?.tokenType !== Equals || tokens[index + 3]?.tokenType !== Numeral) continue;
    const [whole, comma, decimals] = tokens.slice(index + 1, index + 4) as [IToken, IToken, IToken];
    const touching = decimals.startOffset === spanOf(whole).to + 1;
    if (whole.tokenType === Numeral && comma.tokenType === Comma && touching) {
      const message = decimalCommaMessage(whole.image, decimals.image);
      if (message) return { from: whole.startOffset, to: spanOf(decimals).to, message };
    }
  }
  return undefined;
}

/** What to say of two numbers joined by a comma, if they could be one number. */
export function decimalCommaMessage(whole: string, decimals: string): string | undefined {
  if (/[.a-z]/i.test(whole) || !/^\d+( ?d?b)?$/i.test(decimals)) return undefined;
  const asThousands = /^\d{3}$/.test(decimals) && Number(whole) !== 0;
  const alternative = asThousands ? `, or ${whole}${decimals} if it separates thousands` : '';
  return `${whole},${decimals} has a decimal comma; write ${whole}.${decimals}${alternative}`;
}

function findDeepNesting(tokens: readonly IToken[]): Problem | undefined {
  let depth = 0;
  const token = tokens.find(({ tokenType }) => {
    if (tokenType === Close) depth--;
    return tokenType === Open && ++depth > MAX_DEPTH;
  });
  return token && { ...spanOf(token), message: 'too many "(" are open here' };
}

function describeStrayCharacter(text: string, from: number): Problem {
  const codePoint = text.codePointAt(from) ?? 0;
  const character = String.fromCodePoint(codePoint);
  if (/["“”„]/.test(character)) {
    return { from, to: text.length, message: 'this string has no closing quote' };
  }
  const visible = /[\p{L}\p{N}\p{P}\p{S}]/u.test(character);
  const shown = visible ? `"${character}"` : `U+${codePoint.toString(16).padStart(4, '0')}`;
  let advice = '';
  if (/['‘’\\]/.test(character)) advice = '; paths and text go in double quotes';
  else if (character === '#' || text.slice(0, from).trim() === '') {
    advice = '; a comment starts with //';
  } else if (/[./]/.test(character)) advice = '; a path goes in double quotes';
  return { from, to: from + character.length, message: `unexpected character ${shown}${advice}` };
}

function describeUnexpected(tokens: readonly IToken[], failed: IToken): Problem {
  const index = tokens.indexOf(failed);
  const last = tokens.at(-1) as IToken;
  if (index < 0) {
    const message =
      last.tokenType === Equals
        ? 'expected a value after "="'
        : 'missing ")"; a statement must end on the line where it starts';
    return { ...spanOf(last), message };
  }
  if (failed.tokenType === Comma && tokens[index - 1]?.tokenType === Comma) {
    return { ...spanOf(failed), message: 'nothing stands between these two commas' };
  }
  return { ...spanOf(failed), message: explain(tokens.slice(0, index), failed) };
}

function explain(before: readonly IToken[], failed: IToken): string {
  const previous = before.at(-1);
  const found = `"${failed.image.slice(0, 40)}"`;
  if (!previous) return `a statement cannot start with ${found}`;
  if (previous.tokenType === Equals) return `expected a value after "=", not ${found}`;
  if (failed.tokenType === Open && before.at(-2)?.tokenType === Equals) {
    return 'a value cannot take arguments';
  }
  const touchesNumber =
    previous.tokenType === Numeral && spanOf(previous).to === failed.startOffset;
  if (touchesNumber && failed.tokenType === Word) {
    return `unknown unit ${found}; times are in seconds or m:ss, beats end in b, and gains may end in dB`;
  }
  const count = (type: IToken['tokenType']): number =>
    before.filter((token) => token.tokenType === type).length;
  if (count(Open) > count(Close)) {
    const startsItem = [Word, Numeral, Quoted].includes(failed.tokenType) || failed.image === '|';
    return startsItem ? `missing "," before ${found}` : `expected "," or ")", not ${found}`;
  }
  if (failed.tokenType === Close) return 'this ")" closes nothing';
  return before.length === 1
    ? `expected "(" or "=" after "${previous.image}"; a comment starts with //`
    : `unexpected ${found} after the statement; each goes on a line of its own`;
}
