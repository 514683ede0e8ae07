import { createToken, EmbeddedActionsParser, type IToken, Lexer } from 'chevrotain';
import type { Item, Literal } from './nodes.ts';
import { PATTERNS } from './patterns.ts';

const Space = createToken({ name: 'Space', pattern: PATTERNS.space, group: Lexer.SKIPPED });
const Comment = createToken({ name: 'Comment', pattern: PATTERNS.comment, group: 'comments' });
export const Numeral = createToken({ name: 'Numeral', pattern: PATTERNS.number });
export const Quoted = createToken({ name: 'Quoted', pattern: PATTERNS.string });
export const Word = createToken({ name: 'Word', pattern: PATTERNS.word });
export const Open = createToken({ name: 'Open', pattern: '(' });
export const Close = createToken({ name: 'Close', pattern: ')' });
export const Comma = createToken({ name: 'Comma', pattern: ',' });
export const Equals = createToken({ name: 'Equals', pattern: '=' });
const Stickpoint = createToken({ name: 'Stickpoint', pattern: '|' });
const Semicolon = createToken({ name: 'Semicolon', pattern: ';' });

const TOKENS = [
  Space,
  Comment,
  Numeral,
  Quoted,
  Word,
  Open,
  Close,
  Comma,
  Equals,
  Stickpoint,
  Semicolon,
];

function literalOf(kind: Literal['kind'], { image, startOffset }: IToken): Literal {
  return { kind, text: image, from: startOffset, to: startOffset + image.length };
}

/**
 * One line:
 *
 *     statement = item [";"]
 *     item      = word "=" literal | word "(" [item {"," item} [","]] ")" | literal
 *     literal   = number | string | word | "|"
 *
 * Which names mean what is left to `read/`, which can say more than a grammar about a mistake.
 */
class LineParser extends EmbeddedActionsParser {
  constructor() {
    super(TOKENS, { maxLookahead: 2 });
    this.performSelfAnalysis();
  }

  readonly statement = this.RULE('statement', (): Item => {
    const item = this.SUBRULE(this.item);
    this.OPTION(() => this.CONSUME(Semicolon));
    return item;
  });

  // Alternatives are built once: making their closures for every item doubles the parse time.
  private readonly itemForms = [
    { ALT: (): Item => this.SUBRULE(this.assignment) },
    { ALT: (): Item => this.SUBRULE(this.call) },
    { ALT: (): Item => this.SUBRULE(this.literal) },
  ];

  private readonly literalForms = [
    { ALT: (): Literal => literalOf('number', this.CONSUME(Numeral)) },
    { ALT: (): Literal => literalOf('string', this.CONSUME(Quoted)) },
    { ALT: (): Literal => literalOf('word', this.CONSUME(Word)) },
    { ALT: (): Literal => literalOf('stickpoint', this.CONSUME(Stickpoint)) },
  ];

  private readonly item = this.RULE('item', (): Item => this.OR(this.itemForms));

  private readonly literal = this.RULE('literal', (): Literal => this.OR(this.literalForms));

  private readonly assignment = this.RULE('assignment', (): Item => {
    const { image, startOffset } = this.CONSUME(Word);
    this.CONSUME(Equals);
    const value = this.SUBRULE(this.literal);
    const name = image.toLowerCase();
    return { kind: 'assignment', name, value, from: startOffset, to: value.to };
  });

  private readonly call = this.RULE('call', (): Item => {
    const { image, startOffset } = this.CONSUME(Word);
    const items: Item[] = [];
    this.CONSUME(Open);
    this.OPTION(() => {
      items.push(this.SUBRULE(this.item));
      this.MANY(() => {
        this.CONSUME(Comma);
        items.push(this.SUBRULE2(this.item));
      });
      this.OPTION2(() => this.CONSUME2(Comma));
    });
    const to = this.CONSUME(Close).startOffset + 1;
    return { kind: 'call', name: image.toLowerCase(), items, from: startOffset, to };
  });
}

export const lexer = new Lexer(TOKENS, { positionTracking: 'onlyOffset', recoveryEnabled: false });
export const parser = new LineParser();
