import {
  type Diagnostic,
  type DiagnosticClass,
  diagnosticAt,
  type Severity,
} from '../diagnostics.ts';
import type { Line } from '../script.ts';
import { findStrayByte } from '../stray-bytes.ts';
import { nameOf, type Span } from '../syntax/nodes.ts';
import { parseLine } from '../syntax/parse-line.ts';

/** An argument by name or by place; `undefined`, or one the line lacks, means the statement. */
export type Where = string | number | undefined;

/** Syntax trees are not kept, so the place of a fault is found by parsing its line again. */
function locate(line: Line, where: Where): Span {
  const { item } = parseLine(line.content.text);
  const items = item?.kind === 'call' && where !== undefined ? item.items : [];
  const argument = items.find((each, index) => index === where || nameOf(each) === where);
  return argument ?? item ?? { from: 0, to: line.content.text.length };
}

/** Collects the faults that show only when lines are taken together. */
export class Reporter {
  private readonly found: Diagnostic[];

  constructor(known: readonly Diagnostic[] = []) {
    this.found = [...known];
  }

  error(line: Line, where: Where, message: string, kind?: DiagnosticClass): undefined {
    this.add('error', line, where, message, kind);
    return undefined;
  }

  warning(line: Line, where: Where, message: string, kind?: DiagnosticClass): undefined {
    this.add('warning', line, where, message, kind);
    return undefined;
  }

  addProblemsOf({ number, content }: Line): void {
    for (const problem of content.problems) {
      this.found.push(diagnosticAt('error', content.section ?? 'score', number, problem));
    }
  }

  addStrayByteOf({ number, content }: Line): void {
    const stray = findStrayByte(content.text);
    if (!stray) return;
    const problem = { from: stray.offset, to: stray.offset + 1, message: stray.message };
    this.found.push(diagnosticAt('warning', content.section ?? 'score', number, problem));
  }

  private add(
    severity: Severity,
    line: Line,
    where: Where,
    message: string,
    kind: DiagnosticClass = line.content.section ?? 'score',
  ): void {
    const { from, to } = locate(line, where);
    this.found.push(diagnosticAt(severity, kind, line.number, { from, to, message }));
  }

  inOrder(): Diagnostic[] {
    return this.found.sort((a, b) => a.line - b.line || a.column - b.column);
  }
}
