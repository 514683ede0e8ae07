/**
 * A long score is mostly a few lines over and over, with other numbers. A line that the parser has
 * read becomes a pattern, and one that fits it has only its numbers read, by the same value types.
 */
import type { Playnote } from '../statements.ts';
import type { Item } from '../syntax/nodes.ts';
import { NUMBER_ARGUMENTS } from './read-playnote.ts';
import { Refusal, type ValueType } from './value-types.ts';

const MOST_PATTERNS = 8;
/** Making a pattern costs more than reading a line, so one is made for every so many that fit none. */
const MISSES_PER_PATTERN = 64;
/** Where misses outnumber hits by so many, the lines are too unlike for patterns to pay. */
const TRIAL_LINES = 2048;
const PLAIN_NUMBER = String.raw`-?\d+(?:\.\d+)?`;
const IS_PLAIN_NUMBER = new RegExp(`^${PLAIN_NUMBER}$`);

interface Pattern {
  readonly shape: RegExp;
  readonly note: Playnote;
  readonly slots: readonly {
    readonly name: string;
    readonly text: string;
    readonly type: ValueType<unknown>;
  }[];
}

const escaped = (text: string): string =>
  text.replace(/[^\w ,=]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);

export class LinePatterns {
  /** The latest first. */
  private readonly patterns: Pattern[] = [];
  private missCount = 0;
  private hitCount = 0;

  /** `note` was read from this line without a problem. */
  learn(text: string, item: Item, note: Playnote): void {
    if (this.missCount > TRIAL_LINES + this.hitCount) return void this.patterns.splice(0);
    if (++this.missCount % MISSES_PER_PATTERN !== 0 || item.kind !== 'call' || text.length > 1000)
      return;
    let [source, end] = ['^', 0];
    const slots = item.items.flatMap((argument) => {
      if (argument.kind !== 'assignment' || !IS_PLAIN_NUMBER.test(argument.value.text)) return [];
      const { value } = argument;
      const [name, type] = NUMBER_ARGUMENTS.find(([each]) => each === argument.name) ?? [''];
      // With a glide, whether `transp` is allowed depends on more than itself.
      if (!type || (name === 'transp' && note.gliss)) return [];
      source += `${escaped(text.slice(end, value.from))}(${PLAIN_NUMBER})`;
      end = value.to;
      return { name, text: value.text, type };
    });
    const shape = new RegExp(`${source}${escaped(text.slice(end, item.to))}(?: *//([ -~]*))?$`);
    this.patterns.unshift({ shape, note, slots });
    this.patterns.splice(MOST_PATTERNS);
  }

  /** What the parser would give, or nothing if it is needed. */
  read(text: string): { statement: Playnote; comment?: string } | undefined {
    for (const { shape, note, slots } of this.patterns) {
      const found = shape.exec(text);
      if (!found) continue;
      const statement: Record<string, unknown> = { ...note };
      for (let index = 0; index < slots.length; index++) {
        const slot = slots[index] as Pattern['slots'][number];
        const typed = found[index + 1] as string;
        if (typed === slot.text) continue;
        const value = slot.type({ kind: 'number', text: typed, from: 0, to: 0 });
        // The parser has the last word on a fault, and on −0.
        if (value instanceof Refusal || Object.is(value, -0)) return undefined;
        statement[slot.name] = value;
      }
      this.hitCount++;
      return {
        statement: statement as unknown as Playnote,
        comment: found[slots.length + 1]?.trim(),
      };
    }
    return undefined;
  }
}
