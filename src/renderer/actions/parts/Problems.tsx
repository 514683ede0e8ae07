import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { isError } from '../../../score/diagnostics.ts';
import { useAnalysis } from '../../store/analysis.ts';
import { features } from '../features.ts';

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
            <button type="button" onClick={() => features.goToDiagnostic(diagnostic)}>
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
