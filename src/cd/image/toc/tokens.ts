/** The words of cdrdao's toc files. */
import { MSF_ADVICE, parseMsf } from '../../address.ts';
import { type Fail, failAt, linesOf } from '../layout-text.ts';

interface Token {
  readonly line: number;
  readonly text: string;
}

// Old versions of cdrdao wrote a last backslash bare, so a string may also end in one.
const TOKEN = /\/\/.*|"(?:\\.|[^"\\])*"|"[^"]*"|“[^”]*”|\d+:\w+:\w+|\w+|\S/g;

export class Tokens {
  private readonly tokens: Token[];
  private at = 0;

  constructor(
    text: string,
    private readonly name: string,
  ) {
    this.tokens = linesOf(text).flatMap(({ number, text: line }) =>
      (line.match(TOKEN) ?? []).flatMap((word) =>
        word.startsWith('//') ? [] : { line: number, text: word },
      ),
    );
  }

  /** The next token in capitals; empty at the end. */
  get next(): string {
    return this.tokens[this.at]?.text.toUpperCase() ?? '';
  }

  /** Fails at the line of the last token taken, whenever it is called. */
  get failHere(): Fail {
    return failAt(this.name, this.tokens[Math.max(0, this.at - 1)]?.line ?? 1);
  }

  expected(what: string): never {
    const token = this.tokens[this.at++];
    this.at = Math.min(this.at, this.tokens.length);
    return this.failHere(
      `expected ${what}, not ${token?.text.slice(0, 30) ?? 'the end of the file'}`,
    );
  }

  /** Takes the next token if it is one of these. */
  take<Word extends string>(...words: readonly Word[]): Word | undefined {
    const word = words.find((each) => each === this.next);
    if (word) this.at++;
    return word;
  }

  need<Word extends string>(...words: readonly Word[]): Word {
    return this.take(...words) ?? this.expected(words.join(' or '));
  }

  /** With its escapes still in it. */
  string(): string {
    if (!/^["“]./.test(this.next)) this.expected('text in double quotes');
    return this.tokens[this.at++]?.text.slice(1, -1) ?? '';
  }

  number(): number {
    if (!/^\d{1,12}$/.test(this.next)) this.expected('a number');
    return Number(this.tokens[this.at++]?.text);
  }

  get hasAmount(): boolean {
    return /^\d/.test(this.next);
  }

  sectors(): number {
    const sectors = parseMsf(this.next) ?? this.expected(`a time (${MSF_ADVICE})`);
    this.at++;
    return sectors;
  }

  /** A time or a count, in bytes. */
  amount(sectorBytes: number, unitBytes: number): number {
    return /^\d+$/.test(this.next) ? this.number() * unitBytes : this.sectors() * sectorBytes;
  }
}
