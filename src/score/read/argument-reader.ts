import type { Problem } from '../diagnostics.ts';
import { suggest } from '../suggest.ts';
import { type Call, type Item, nameOf, nameSpanOf, type Span } from '../syntax/nodes.ts';
import { statementTerm, type Term } from '../vocabulary.ts';
import { onOrOff, Refusal, type ValueType } from './value-types.ts';

/** Reads an item as a value, or adds to `problems` and gives `undefined`. */
export function readValue<T>(
  item: Item,
  name: string,
  type: ValueType<T>,
  problems: Problem[],
): T | undefined {
  const value =
    item.kind === 'assignment' || item.kind === 'call'
      ? new Refusal(`must be a plain value, without "${item.name}"`)
      : type(item);
  if (!(value instanceof Refusal)) return value;
  problems.push({ from: item.from, to: item.to, message: `${name} ${value.reason}` });
  return undefined;
}

/**
 * The arguments of one statement. A faulty one is added to `problems` and reads as absent, so
 * that the rest of the line is still checked.
 */
export class ArgumentReader {
  private readonly named = new Map<string, Item>();
  private readonly terms: Readonly<Record<string, Term>>;

  /** The first `placeCount` items are known by their place, and the rest by name. */
  constructor(
    readonly call: Call,
    placeCount: number,
    readonly problems: Problem[],
  ) {
    this.terms = statementTerm(call.name)?.arguments ?? {};
    for (const item of call.items.slice(placeCount)) this.admit(item);
  }

  private admit(item: Item): void {
    const name = nameOf(item);
    if (name === undefined) {
      this.complain(item, `this value has no name; the arguments of ${this.call.name} need one`);
    } else if (!Object.hasOwn(this.terms, name)) {
      const advice = suggest(name, Object.keys(this.terms));
      this.complain(nameSpanOf(item), `${this.call.name} has no argument "${name}"${advice}`);
    } else if (this.named.has(name)) {
      this.complain(nameSpanOf(item), `${name} is given twice`);
    } else {
      this.named.set(name, item);
    }
  }

  complain({ from, to }: Span, message: string): undefined {
    this.problems.push({ from, to, message });
    return undefined;
  }

  item(name: string): Item | undefined {
    return this.named.get(name);
  }

  /** The item in a given place, which must be there. */
  placed<T>(index: number, what: string, type: ValueType<T>): T | undefined {
    const item = this.call.items[index];
    if (item) return readValue(item, what, type, this.problems);
    const { usage } = statementTerm(this.call.name) as Term;
    return this.complain(this.call, `${what} is missing; write ${usage}`);
  }

  /** `name=value`. */
  value<T>(name: string, type: ValueType<T>): T | undefined {
    const item = this.named.get(name);
    if (item?.kind === 'assignment') return readValue(item.value, name, type, this.problems);
    return item && this.wrongForm(name, item);
  }

  /** Whether it is `name="text"`. */
  isQuoted(name: string): boolean {
    const item = this.named.get(name);
    return item?.kind === 'assignment' && item.value.kind === 'string';
  }

  /** `name(…)`. */
  list(name: string): Call | undefined {
    const item = this.named.get(name);
    return !item || item.kind === 'call' ? item : this.wrongForm(name, item);
  }

  /** `name`, `name=1` or `name=0`. */
  flag(name: string): boolean {
    return this.named.get(name)?.kind === 'word' || (this.value(name, onOrOff) ?? false);
  }

  private wrongForm(name: string, item: Item): undefined {
    return this.complain(item, `${name} is written ${this.terms[name]?.usage}`);
  }
}
