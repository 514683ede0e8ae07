import { type Diagnostic, isError } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import { withThousands } from '../literals.ts';
import type { Mark, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { suggest } from '../suggest.ts';
import type { Beats } from './beats.ts';
import { formatSeconds } from './excerpt.ts';
import type { Reporter } from './reporter.ts';

/** Names that differ only in how their accents or spaces were typed are the same. */
export const markKey = (name: string): string => name.normalize('NFKC').trim();

export function describeMissingMark(name: string, marks: readonly Mark[]): string {
  const advice = suggest(
    name,
    marks.slice(0, 200).map((mark) => mark.name),
  );
  return `there is no mark "${name}"${advice}`;
}

/** The errors that leave a mark out, or put it at a wrong time. */
export function errorsOfMarks({ lines, isCut }: Script, { diagnostics }: Score): Diagnostic[] {
  const isConcerned = ({ line }: Diagnostic): boolean =>
    isCut || /^\s*(mark|tempo|(add)?offset)\b/i.test(lines[line - 1]?.content.text ?? '');
  return diagnostics.filter((each) => isError(each) && isConcerned(each));
}

export function offsetAfter({ content: { statement } }: Line, offsetSeconds: number): number {
  if (statement?.kind === 'offset') return statement.value;
  return statement?.kind === 'addoffset' ? offsetSeconds + statement.value : offsetSeconds;
}

/** They are read before the notes, which may start at a mark that is further down. */
export class Marks {
  /** In order of time. */
  readonly all: readonly Mark[];
  private readonly byKey = new Map<string, Mark>();

  constructor(
    script: Pick<Script, 'lines'>,
    beats: Beats,
    private readonly reporter: Reporter,
  ) {
    let offsetSeconds = 0;
    for (const line of script.lines) {
      const { statement } = line.content;
      offsetSeconds = offsetAfter(line, offsetSeconds);
      if (statement?.kind !== 'mark') continue;
      const seconds = beats.secondsOf(statement.at, offsetSeconds, line, 0);
      this.add(line, statement.name, seconds || 0, offsetSeconds);
    }
    this.all = [...this.byKey.values()].sort((a, b) => a.seconds - b.seconds);
  }

  /** NaN, with an error on `line`, if there is no such mark. */
  secondsOf(name: string, line: Line): number {
    const mark = this.byKey.get(markKey(name));
    if (!mark) this.reporter.error(line, 'at', describeMissingMark(name, this.all));
    return mark?.seconds ?? NaN;
  }

  private add(line: Line, name: string, seconds: number, offsetSeconds: number): void {
    const twin = this.byKey.get(markKey(name));
    if (twin) {
      this.reporter.error(line, 1, `line ${twin.line.number} already has a mark "${name}"`);
    } else if (this.byKey.size === LIMITS.marks) {
      this.reporter.error(line, undefined, `the limit is ${withThousands(LIMITS.marks)} marks`);
    } else {
      // Sums such as 0.3 − 0.1 − 0.2 miss zero by a hair.
      if (seconds < -1e-9) {
        this.reporter.error(
          line,
          0,
          `the mark would be at ${formatSeconds(seconds)}; it cannot be negative`,
        );
      }
      this.byKey.set(markKey(name), { name, seconds: Math.max(0, seconds), offsetSeconds, line });
    }
  }
}
