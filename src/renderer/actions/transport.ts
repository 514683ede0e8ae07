import { isError } from '../../score/diagnostics.ts';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useParkedCursor } from '../store/cursor.ts';
import { useWindow } from '../store/window-store.ts';
import { features } from './features.ts';

/** With a file chosen under Play Mix To, writes it instead, once. */
export async function play(): Promise<void> {
  const { mode, subject, from, to } = useApp.getState().transport;
  const path = useWindow.getState().mixTarget;
  if (path) {
    useWindow.setState({ mixTarget: undefined });
    await request('writeMix', { path, from, to: to ?? undefined });
  } else if (mode === 'paused' && subject.kind === 'mix') {
    await request('togglePause', {});
  } else {
    await request('play', { subject: { kind: 'mix' } });
  }
}

export async function playOrStop(): Promise<void> {
  await (useApp.getState().transport.mode === 'playing' ? request('stop', {}) : play());
}

/** Sets where the next play starts. An end that is not after it is dropped. */
export async function setStart(from: number): Promise<void> {
  const { to } = useApp.getState().transport;
  await request('setRange', { from, to: to !== null && to > from ? to : null });
}

function hasLoopRange(): boolean {
  const { loop, to } = useApp.getState().transport;
  return loop && to !== null;
}

/** The cursor is the From time, except that a loop keeps its range. */
export async function placeCursor(seconds: number): Promise<void> {
  // At once, so that an edit made before the answer comes is made at the new place.
  useParkedCursor.setState({ seconds, isAhead: !hasLoopRange() });
  if (hasLoopRange()) return;
  await setStart(seconds).finally(() => {
    if (useParkedCursor.getState().seconds === seconds)
      useParkedCursor.setState({ seconds: undefined, isAhead: false });
  });
}

/** A loop keeps its range, and a time outside it plays it from its start. */
export async function playFrom(seconds: number): Promise<void> {
  const { from, to } = useApp.getState().transport;
  const isInLoop = hasLoopRange() && seconds >= from && seconds < (to ?? Infinity);
  await placeCursor(seconds);
  await request('play', { subject: { kind: 'mix' }, startAt: isInLoop ? seconds : undefined });
}

export async function rewind(): Promise<void> {
  const { mode, subject } = useApp.getState().transport;
  const wasPlaying = mode === 'playing' && subject.kind === 'mix';
  if (!wasPlaying) await request('stop', {});
  await setStart(0);
  if (wasPlaying) await request('play', { subject: { kind: 'mix' } });
}

/** Points at the first error. The Main window lists errors itself, so only the others pop up. */
async function load(loading: Promise<void>): Promise<void> {
  try {
    await loading;
  } catch (error) {
    const { score } = currentAnalysis();
    const first = score.diagnostics.find(isError);
    const row = [...score.setup.sounds.values()].find(({ line }) => line.number === first?.line);
    if (row && first?.class === 'soundfile') useWindow.setState({ soundNumber: row.number });
    else if (first) features.revealDiagnostic(first);
    if (!first || useWindow.getState().view !== 'main') throw error;
  }
}

export function loadEverything(): Promise<void> {
  return load(request('loadEverything', { selection: features.editorSelection() }));
}

export function reloadPlaynotes(selection = features.editorSelection()): Promise<void> {
  return load(request('reloadPlaynotes', { selection }));
}
