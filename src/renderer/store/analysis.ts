/** The text parsed and resolved in this window, by the same code that feeds the mixer. */
import type { Text } from '@codemirror/state';
import { create } from 'zustand';
import type { BrokenSound, SoundEntries, SoundView } from '../../ipc/state.ts';
import { resolveScore } from '../../score/resolve/resolve-score.ts';
import type { Score } from '../../score/score.ts';
import { parseScript, type Script } from '../../score/script.ts';
import { sync } from '../link/session.ts';
import { type Loaded, useApp } from './app-store.ts';

export interface Analysis {
  readonly source: Loaded;
  readonly script: Script;
  readonly sounds: ReadonlyMap<string, SoundView | BrokenSound>;
  readonly score: Score;
}

/** A longer script is analysed in a pause, so that keystrokes are never kept waiting. */
const LINES_ANALYSED_AT_ONCE = 1000;
const PAUSE_MS = 150;
const NO_SOUNDS: SoundEntries = [];

let parsed: { text?: Text | string; script?: Script } = {};
let recent: Analysis[] = [];

function parse(text: Text | string): Script {
  const script = parsed.text === text && parsed.script;
  parsed = { text, script: script || parseScript(text.toString(), parsed.script) };
  return parsed.script as Script;
}

function analyse(source: Loaded): Analysis {
  const { text, lines } = source;
  let analysis = recent.find(
    ({ source: known }) =>
      known.text === text && known.sounds === source.sounds && known.lines === lines,
  );
  if (!analysis) {
    const script = parse(text);
    const sounds = new Map(source.sounds);
    analysis = { source, script, sounds, score: resolveScore(script, sounds, { lines }) };
  }
  recent = [analysis, ...recent.filter((other) => other !== analysis)].slice(0, 3);
  return analysis;
}

/** For making edits, whose offsets must be those of the text as it is this instant. */
export function currentScript(): Script {
  return parse(sync.text);
}

export function currentAnalysis(): Analysis {
  return analyse({ text: sync.text, sounds: useApp.getState().sounds ?? NO_SOUNDS });
}

interface Analyses {
  /** The text in the editor. It can lag behind by a pause. */
  readonly draft: Analysis;
  /** What the mixer has. */
  readonly sounding: Analysis | undefined;
}

export const useAnalysis = create<Analyses>(() => ({
  draft: currentAnalysis(),
  sounding: undefined,
}));

let timer: ReturnType<typeof setTimeout> | undefined;

export function analyseNow(): void {
  clearTimeout(timer);
  const { loaded } = useApp.getState();
  const sounding = loaded ? analyse(loaded) : undefined;
  useAnalysis.setState({ draft: currentAnalysis(), sounding });
}

export function followText(): void {
  const schedule = (): void => {
    clearTimeout(timer);
    // Not at once, since the editor may be in the middle of an update.
    if (sync.text.lines <= LINES_ANALYSED_AT_ONCE) queueMicrotask(analyseNow);
    else timer = setTimeout(analyseNow, PAUSE_MS);
  };
  sync.subscribe(schedule);
  useApp.subscribe((state, before) => {
    if (state.sounds !== before.sounds || state.loaded !== before.loaded) schedule();
  });
}
