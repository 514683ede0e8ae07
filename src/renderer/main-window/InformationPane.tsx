import { CircleAlert, TriangleAlert } from 'lucide-react';
import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { isError } from '../../score/diagnostics.ts';
import { Panel } from '../controls/Panel.tsx';
import { goToDiagnostic } from '../editor/editor.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

const MAX_PROBLEMS_SHOWN = 100;

/** The faults of the text as it stands, errors first. */
export function Problems(): ReactNode {
  const diagnostics = useAnalysis((state) => state.draft.score.diagnostics);
  if (diagnostics.length === 0) return null;
  const shown = diagnostics
    .toSorted((a, b) => Number(isError(b)) - Number(isError(a)))
    .slice(0, MAX_PROBLEMS_SHOWN);
  return (
    <ul className="problems" aria-label="Problems">
      {shown.map((diagnostic) => {
        const { line, column, severity, message } = diagnostic;
        const Icon = isError(diagnostic) ? CircleAlert : TriangleAlert;
        return (
          <li key={`${line} ${column} ${message}`}>
            <button type="button" onClick={() => goToDiagnostic(diagnostic)}>
              <Icon aria-label={severity} size={14} className={`${severity}-text`} />
              <span className="muted numeric">
                {line}:{column}
              </span>
              {message}
            </button>
          </li>
        );
      })}
      {diagnostics.length > shown.length && (
        <li className="muted">and {diagnostics.length - shown.length} more</li>
      )}
    </ul>
  );
}

export function InformationPane(): ReactNode {
  const log = useApp((state) => state.log);
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (log.length > 0) scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  }, [log]);
  return (
    <Panel title="Information" className="information">
      <Problems />
      <div ref={scroller} role="log" aria-label="Messages" data-widget="QTextEdit _statusText">
        {log.map(({ id, timeMs, level, text }) => (
          <p key={id}>
            <time className="muted numeric">{new Date(timeMs).toTimeString().slice(0, 8)}</time>
            <span className={`${level}-text`}>{text}</span>
          </p>
        ))}
      </div>
    </Panel>
  );
}
