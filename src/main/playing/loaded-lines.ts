import { ChangeSet, type Text } from '@codemirror/state';
import { isAmong, type LineRange } from '../../score/line-ranges.ts';
import type { Line, Script } from '../../score/script.ts';
import type { Span } from '../../score/syntax/nodes.ts';

/** A text that is part loaded and part new, with the line of the document that each line is for. */
export interface Patch {
  readonly text: string;
  readonly places: readonly number[];
}

/** Follows the lines of the loaded script through later edits, so that some can be reloaded. */
export class LoadedLines {
  private changes: ChangeSet;

  /** `places` is for a script that is not the document's text, but a patch. */
  constructor(
    private readonly script: Script,
    private readonly text: Text,
    private readonly places?: readonly number[],
  ) {
    this.changes = ChangeSet.empty(text.length);
  }

  follow(changes: ChangeSet): void {
    this.changes = this.changes.compose(changes);
  }

  /** The loaded script, with the chosen lines and the setup as the document now has them. */
  patch(document: { script: Script; text: Text }, chosen: LineRange): Patch {
    const loadedAt = new Map<number, string[]>();
    for (const line of this.script.lines) {
      const { section, text } = line.content;
      if (section !== 'score') continue;
      const { from, to } = this.spanOf(line);
      const [start = 0, end = 0] = [this.changes.mapPos(from, 1), this.changes.mapPos(to, -1)].map(
        (offset) => document.text.lineAt(offset).number,
      );
      // It may have become several lines, any of which takes its place.
      const number = Math.min(end, Math.max(start, chosen.first));
      loadedAt.set(number, [...(loadedAt.get(number) ?? []), text]);
    }
    const lines = document.script.lines.flatMap(({ number, content }) => {
      const loaded = loadedAt.get(number) ?? [];
      const isChosen = isAmong([chosen], number);
      const texts = isChosen
        ? [content.text]
        : content.section === 'setup'
          ? [content.text, ...loaded]
          : loaded;
      // A blank for each line that is not loaded keeps the numbers those of the document.
      return (texts.length > 0 ? texts : ['']).map((text) => ({ text, number }));
    });
    return {
      text: lines.map(({ text }) => text).join('\n'),
      places: lines.map(({ number }) => number),
    };
  }

  private spanOf(line: Line): Span {
    const place = this.places?.[line.number - 1];
    const from = this.script.starts[line.number - 1] as number;
    return place ? this.text.line(place) : { from, to: from + line.content.text.length };
  }
}
