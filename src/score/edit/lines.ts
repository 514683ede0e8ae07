/** Edits that add or remove whole lines. */
import { LINE_BREAK, type Line, type Script } from '../script.ts';
import type { TextEdit } from './text-edit.ts';

export function endOf({ start, content }: Line): number {
  return start + content.text.length;
}

function lineBreakOf({ text }: Script): string {
  return new RegExp(LINE_BREAK.source).exec(text)?.[0] ?? '\n';
}

/** After `line`, or at the very top. */
export function insertLines(
  script: Script,
  line: Line | undefined,
  texts: readonly string[],
): TextEdit {
  const lineBreak = lineBreakOf(script);
  const at = line ? endOf(line) : 0;
  const insert = texts.map((text) => (line ? lineBreak + text : text + lineBreak)).join('');
  return { from: at, to: at, insert };
}

export function appendLines(script: Script, texts: readonly string[]): TextEdit {
  const last = script.lines.at(-1) as Line;
  if (last.content.text !== '') return insertLines(script, last, texts);
  return { ...insertLines(script, undefined, texts), from: last.start, to: last.start };
}

export function replaceLine(line: Line, text: string): TextEdit {
  return { from: line.start, to: endOf(line), insert: text };
}

/** Each goes with a line break, so that this undoes `insertLines` even at the end of the text. */
export function removeLines(script: Script, lines: readonly Line[]): TextEdit[] {
  const numbers = new Set(lines.map(({ number }) => number));
  const lastKept = script.lines.findLast(({ number }) => !numbers.has(number));
  return lines.map((line) => {
    const isInTail = lastKept && line.number > lastKept.number;
    if (isInTail) {
      return { from: endOf(script.lines[line.number - 2] as Line), to: endOf(line), insert: '' };
    }
    return { from: line.start, to: script.lines[line.number]?.start ?? endOf(line), insert: '' };
  });
}

export function commentOut({ start, content }: Line): TextEdit {
  const at = start + content.text.length - content.text.trimStart().length;
  return { from: at, to: at, insert: '// ' };
}
