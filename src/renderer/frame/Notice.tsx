import type { ReactNode } from 'react';
import { isError } from '../../score/diagnostics.ts';
import { countOf } from '../../score/literals.ts';
import { attempt } from '../actions/edit.ts';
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
  const errors = useAnalysis((state) => state.draft.score.diagnostics).filter(isError);
  const [first] = errors;
  if (!isConnected) {
    return { tone: 'error', text: 'The connection to QRt is lost. Your edits wait here for it.' };
  }
  if (driver === 'killed') return { tone: 'warning', text: 'Nothing is loaded.' };
  if (loaded?.lines && driver === 'current') {
    const { first: from, last: to } = loaded.lines;
    const text = from === to ? `Only line ${from} sounds.` : `Only lines ${from} to ${to} sound.`;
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
  return undefined;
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
