/** Replaces `from` up to `to`, which are offsets in the text before any edit of its batch. */
export interface TextEdit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

/** Edits must not overlap. Those at one place are applied in the order given. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let position = 0;
  for (const { from, to, insert } of [...edits].sort((a, b) => a.from - b.from || a.to - b.to)) {
    if (from < position) throw new RangeError(`two edits overlap at offset ${from}`);
    result += text.slice(position, from) + insert;
    position = to;
  }
  return result + text.slice(position);
}
