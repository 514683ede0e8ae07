import type { ReactNode } from 'react';
import { isError } from '../../score/diagnostics.ts';
import { describeLeftOut } from '../../score/left-out.ts';
import { describeLines, isOneLine } from '../../score/line-ranges.ts';
import { countOf } from '../../score/literals.ts';
import { findMissing } from '../actions/sounds.ts';
import { attempt } from '../controls/attempt.ts';
import { goToDiagnostic } from '../editor/editor.ts';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

interface Message {
  readonly tone: 'error' | 'warning';
  readonly text: string;
  readonly action?: readonly [label: string, run: () => unknown];
}

function useMessage(): Message | undefined {
  const { isConnected, driver, loaded, settings } = useApp();
  const { draft, sounding } = useAnalysis();
  const errors = draft.score.diagnostics.filter(
    (each) => isError(each) && each.class !== 'soundfile',
  );
  const [first] = errors;
  if (!isConnected) return { tone: 'error', text: 'The connection to QRt is lost.' };
  if (driver === 'killed') return { tone: 'warning', text: 'Nothing is loaded.' };
  if (loaded?.lines && (driver === 'current' || !first)) {
    const verb = isOneLine(loaded.lines) ? 'sounds' : 'sound';
    const waiting = driver === 'behind' && !settings.autoUpdate ? ', without your edits' : '';
    const text = `Only ${describeLines(loaded.lines)} ${verb}${waiting}.`;
    return { tone: 'warning', text, action: ['Load all', () => request('reloadPlaynotes', {})] };
  }
  if (first) {
    const outcome = loaded ? 'the last good mix sounds' : 'nothing can play yet';
    const text = `${countOf(errors.length, 'error')}; ${outcome}.`;
    return {
      tone: 'error',
      text,
      action: [`Go to line ${first.line}`, () => goToDiagnostic(first)],
    };
  }
  if (driver === 'behind' && !settings.autoUpdate) {
    return { tone: 'warning', text: 'Your edits are not loaded yet.' };
  }
  const leftOut = sounding && describeLeftOut(sounding.score, sounding.sounds);
  if (!leftOut) return undefined;
  const isMissing = [...draft.sounds.values()].some((sound) => 'error' in sound && sound.isMissing);
  return {
    tone: 'error',
    text: `${leftOut}.`,
    action: isMissing ? ['Find…', findMissing] : undefined,
  };
}

/** Says so whenever what sounds is not the whole of the text. */
export function Notice(): ReactNode {
  const message = useMessage();
  const [label, run] = message?.action ?? [];
  return (
    <div className={`notice ${message?.tone ?? ''}`} role="status" aria-label="Notice">
      {message?.text}
      {run && (
        <button type="button" onClick={() => attempt(run)}>
          {label}
        </button>
      )}
    </div>
  );
}
