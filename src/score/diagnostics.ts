import type { Span } from './syntax/nodes.ts';

export type Severity = 'error' | 'warning';
export type DiagnosticClass = 'setup' | 'soundfile' | 'score';

/** A fault within one line, whose number is not yet known. */
export interface Problem extends Span {
  readonly message: string;
}

/** Lines and columns count from 1; `endColumn` is just past the last character at fault. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly class: DiagnosticClass;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
  readonly message: string;
}

export function diagnosticAt(
  severity: Severity,
  kind: DiagnosticClass,
  line: number,
  { from, to, message }: Problem,
): Diagnostic {
  return { severity, class: kind, line, column: from + 1, endColumn: to + 1, message };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error';
}

export function formatDiagnostic(fileName: string, diagnostic: Diagnostic): string {
  const { line, column, severity, message } = diagnostic;
  return `${fileName}:${line}:${column}: ${diagnostic.class} ${severity}: ${message}`;
}
