import type { Line, Script } from '../script.ts';

/** Replaces `from` up to `to`, which are offsets in the text before any edit of its batch. */
export interface TextEdit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

/** The same, counted from the start of a line. It may take in the line break on either side. */
export interface LineEdit {
  readonly line: Line;
  readonly fromColumn: number;
  readonly toColumn: number;
  readonly insert: string;
}

const inOrder = (edits: readonly TextEdit[]): TextEdit[] =>
  edits.toSorted((a, b) => a.from - b.from || a.to - b.to);

/** In the order of the text. */
export function textEditsOf({ starts }: Script, edits: readonly LineEdit[]): TextEdit[] {
  return inOrder(
    edits.map(({ line, fromColumn, toColumn, insert }) => {
      const start = starts[line.number - 1] as number;
      return { from: start + fromColumn, to: start + toColumn, insert };
    }),
  );
}

/** Edits must not overlap. Those at one place are applied in the order given. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let position = 0;
  for (const { from, to, insert } of inOrder(edits)) {
    if (from < position) throw new RangeError(`two edits overlap at offset ${from}`);
    result += text.slice(position, from) + insert;
    position = to;
  }
  return result + text.slice(position);
}

export function editedText(script: Script, edits: readonly LineEdit[]): string {
  return applyEdits(script.text, textEditsOf(script, edits));
}

/** The text of a line after edits that lie within it. */
export function editedLine({ content }: Line, edits: readonly LineEdit[]): string {
  const within = edits.map(({ fromColumn: from, toColumn: to, insert }) => ({ from, to, insert }));
  return applyEdits(content.text, within);
}
