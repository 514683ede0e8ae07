/** Edits that add or remove whole lines. */
import { LINE_BREAK, type Line, type Script } from '../script.ts';
import { replaceSpan } from './arguments.ts';
import type { LineEdit } from './text-edit.ts';

/** The characters that end a line: none for the last. */
function breakLength({ lines, starts }: Script, number: number): number {
  const line = lines[number - 1];
  if (!line || number === lines.length) return 0;
  return (starts[number] as number) - (starts[number - 1] as number) - line.content.text.length;
}

function lineBreakOf(script: Script): string {
  return new RegExp(LINE_BREAK.source).exec(script.text)?.[0] ?? '\n';
}

function insertAbove(script: Script, line: Line, texts: readonly string[]): LineEdit {
  const lineBreak = lineBreakOf(script);
  return replaceSpan(line, { from: 0, to: 0 }, texts.map((text) => text + lineBreak).join(''));
}

/** After `line`, or at the very top. */
export function insertLines(
  script: Script,
  line: Line | undefined,
  texts: readonly string[],
): LineEdit {
  if (!line) return insertAbove(script, script.lines[0] as Line, texts);
  const lineBreak = lineBreakOf(script);
  const to = line.content.text.length;
  return replaceSpan(line, { from: to, to }, texts.map((text) => lineBreak + text).join(''));
}

export function appendLines(script: Script, texts: readonly string[]): LineEdit {
  const last = script.lines.at(-1) as Line;
  return (last.content.text === '' ? insertAbove : insertLines)(script, last, texts);
}

export function replaceLine(line: Line, text: string): LineEdit {
  return replaceSpan(line, { from: 0, to: line.content.text.length }, text);
}

/** Each goes with a line break, so that this undoes `insertLines` even at the end of the text. */
export function removeLines(script: Script, lines: readonly Line[]): LineEdit[] {
  const numbers = new Set(lines.map(({ number }) => number));
  const lastKept = script.lines.findLast(({ number }) => !numbers.has(number));
  return lines.map((line) => {
    const { length } = line.content.text;
    const isInTail = lastKept && line.number > lastKept.number;
    const span = isInTail
      ? { from: -breakLength(script, line.number - 1), to: length }
      : { from: 0, to: length + breakLength(script, line.number) };
    return replaceSpan(line, span, '');
  });
}

export function commentOut(line: Line): LineEdit {
  const { text } = line.content;
  const to = text.length - text.trimStart().length;
  return replaceSpan(line, { from: to, to }, '// ');
}
