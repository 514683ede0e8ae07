/** Edits within one line that leave its spacing, spelling, order and comment alone. */
import type { Line } from '../script.ts';
import { type Call, type Item, nameOf, type Span } from '../syntax/nodes.ts';
import { parseLine } from '../syntax/parse-line.ts';
import type { LineEdit } from './text-edit.ts';

/** The text of a value; `true` for a bare switch such as `mute`; `null` to take it out. */
export type ArgumentText = string | true | null;

export function syntaxOf(line: Line): Item {
  const { item } = parseLine(line.content.text);
  if (!item) throw new RangeError(`line ${line.number} has an error; mend that first`);
  return item;
}

export function callOn(line: Line): Call {
  const item = syntaxOf(line);
  if (item.kind !== 'call') throw new RangeError(`line ${line.number} has no arguments`);
  return item;
}

export function replaceSpan(line: Line, { from, to }: Span, insert: string): LineEdit {
  return { line, fromColumn: from, toColumn: to, insert };
}

export function findArgument(call: Call, name: string): Item | undefined {
  return call.items.find((item) => nameOf(item) === name);
}

/** The value of `name=value` as it is typed. */
export function argumentText(line: Line, name: string): string | undefined {
  const item = findArgument(callOn(line), name);
  return item?.kind === 'assignment' ? item.value.text : undefined;
}

export function spellArgument(name: string, value: string | true): string {
  if (value === true) return name;
  return value.startsWith('(') ? name + value : `${name}=${value}`;
}

/** A whole statement. Arguments without a value are left out. */
export function spellCall(
  name: string,
  placed: readonly (string | number)[],
  values: Readonly<Record<string, ArgumentText | undefined>>,
): string {
  const named = Object.entries(values).flatMap(([key, value]) =>
    value ? spellArgument(key, value) : [],
  );
  return `${name}(${[...placed, ...named].join(', ')})`;
}

/** A comma, with a space after it unless the line is typed without. */
function separatorIn({ items }: Call): string {
  const [first, second] = items;
  return first && second && second.from === first.to + 1 ? ',' : ', ';
}

/** Sets, adds and removes arguments. A value in brackets, as `(0,0,1,1)`, is a list. */
export function setArguments(
  line: Line,
  values: Readonly<Record<string, ArgumentText | undefined>>,
): LineEdit[] {
  const call = callOn(line);
  const edits: LineEdit[] = [];
  const added: string[] = [];
  const removed = new Set<Item>();

  for (const [name, value] of Object.entries(values)) {
    const item = findArgument(call, name);
    if (value === undefined) continue;
    if (value === null) {
      if (item) removed.add(item);
    } else if (!item) {
      added.push(spellArgument(name, value));
    } else if (item.kind === 'assignment' && value !== true && !value.startsWith('(')) {
      if (item.value.text !== value) edits.push(replaceSpan(line, item.value, value));
    } else if (item.kind !== 'word' || value !== true) {
      edits.push(replaceSpan(line, item, spellArgument(name, value)));
    }
  }

  // An item goes with the comma before it or, where nothing is kept before it, the one after.
  let hasKeptItem = false;
  call.items.forEach((item, index) => {
    if (!removed.has(item)) {
      hasKeptItem = true;
      return;
    }
    const span = hasKeptItem
      ? { from: (call.items[index - 1] as Item).to, to: item.to }
      : { from: item.from, to: call.items[index + 1]?.from ?? call.to - 1 };
    edits.push(replaceSpan(line, span, ''));
  });

  if (added.length > 0) {
    const separator = separatorIn(call);
    const end = hasKeptItem ? (call.items.at(-1) as Item).to : call.to - 1;
    const insert = (hasKeptItem ? separator : '') + added.join(separator);
    edits.push(replaceSpan(line, { from: end, to: end }, insert));
  }
  return edits;
}
