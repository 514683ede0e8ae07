import type { ChangeSet, Text } from '@codemirror/state';
import { changeLines, type LineChange, parseScript, type Script } from './script.ts';

function lineChangesOf(changes: ChangeSet, before: Text, after: Text): LineChange[] {
  const spans: { first: number; last: number; from: number; to: number }[] = [];
  changes.iterChangedRanges((oldFrom, oldTo, from, to) => {
    const [first, last] = [before.lineAt(oldFrom).number, before.lineAt(oldTo).number];
    const previous = spans.at(-1);
    if (previous?.last === first) Object.assign(previous, { last, to });
    else spans.push({ first, last, from, to });
  });
  return spans.map(({ first, last, from, to }) => ({
    index: first - 1,
    removedCount: last - first + 1,
    texts: after.sliceString(after.lineAt(from).from, after.lineAt(to).to).split('\n'),
  }));
}

const stringOf = (text: Text) => (): string => text.toString();

/** The script of a text that is being edited. It is read when asked for, and only where it changed. */
export class FollowedScript {
  private read: { readonly text: Text; readonly script: Script } | undefined;
  /** The way from the text that was read to a later one. */
  private since: { readonly changes: ChangeSet; readonly text: Text } | undefined;

  follow(before: Text, changes: ChangeSet, text: Text): void {
    const { read, since } = this;
    if (before === read?.text) this.since = { changes, text };
    else if (before === since?.text) this.since = { changes: since.changes.compose(changes), text };
    else this.since = undefined;
  }

  of(text: Text): Script {
    const { read, since } = this;
    if (read?.text === text) return read.script;
    // The two count lines differently if the text has a break other than "\n".
    const script =
      since?.text === text && read && read.script.lines.length === read.text.lines
        ? changeLines(read.script, lineChangesOf(since.changes, read.text, text), stringOf(text))
        : parseScript(text.toString(), read?.script);
    this.read = { text, script };
    this.since = undefined;
    return script;
  }
}
