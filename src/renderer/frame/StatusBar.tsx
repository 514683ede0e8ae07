import type { ReactNode } from 'react';
import { countOf, formatClock } from '../../score/literals.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useRemark } from '../store/status.ts';

export function StatusBar(): ReactNode {
  const entry = useApp(({ log, settledLogId }) => {
    const last = log.at(-1);
    return last && last.id > settledLogId ? last : undefined;
  });
  const remark = useRemark((state) => state.text);
  const score = useAnalysis((state) => state.sounding?.score);
  return (
    <footer className="status-bar">
      <span className={`grow ${remark ? 'remark' : entry?.level}-text`}>
        {remark || entry?.text}
      </span>
      {score && (
        <span className="numeric">
          {countOf(score.notes.length, 'note')} · {formatClock(score.frameCount / score.rate)} ·{' '}
          {score.rate} Hz
        </span>
      )}
    </footer>
  );
}
