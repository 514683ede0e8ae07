import { EmbeddedActionsParser, type IToken } from 'chevrotain';
import type { Item, Literal } from './nodes.ts';
import {
  Close,
  Comma,
  Equals,
  Numeral,
  Open,
  Quoted,
  Semicolon,
  Stickpoint,
  TOKEN_TYPES,
  Word,
} from './tokens.ts';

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
export class LineParser extends EmbeddedActionsParser {
  /** Checking the grammar for ambiguity is left to a test, to keep it out of every start-up. */
  constructor(skipValidations = true) {
    super(TOKEN_TYPES, { maxLookahead: 2, skipValidations });
    this.performSelfAnalysis();
  }

  readonly statement = this.RULE('statement', (): Item => {
    const item = this.SUBRULE(this.item);
    this.OPTION(() => this.CONSUME(Semicolon));
    return item;
  });

  // Alternatives are built once: making their closures for every item doubles the parse time.
  private readonly literalForms = [
    { ALT: (): Literal => literalOf('number', this.CONSUME(Numeral)) },
    { ALT: (): Literal => literalOf('string', this.CONSUME(Quoted)) },
    { ALT: (): Literal => literalOf('word', this.CONSUME2(Word)) },
    { ALT: (): Literal => literalOf('stickpoint', this.CONSUME(Stickpoint)) },
  ];

  // A literal has no rule of its own, since entering a rule costs more than reading one.
  private readonly itemForms = [
    { ALT: (): Item => this.SUBRULE(this.assignment) },
    { ALT: (): Item => this.SUBRULE(this.call) },
    ...this.literalForms,
  ];

  private readonly item = this.RULE('item', (): Item => this.OR(this.itemForms));

  private readonly assignment = this.RULE('assignment', (): Item => {
    const { image, startOffset } = this.CONSUME(Word);
    this.CONSUME(Equals);
    const value = this.OR(this.literalForms);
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

export const parser = new LineParser();
