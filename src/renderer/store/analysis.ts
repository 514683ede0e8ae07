/** The text parsed and resolved in this window, by the same code that feeds the mixer. */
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

/** A longer script is analysed after the next frame, so that a keystroke shows first. */
const LINES_ANALYSED_AT_ONCE = 1000;
/** A hidden window has no frames. */
const LONGEST_WAIT_MS = 100;
const NO_SOUNDS: SoundEntries = [];

let recent: Analysis[] = [];

function recentOf(text: Loaded['text'] | undefined): Analysis | undefined {
  return recent.find(({ source }) => source.text === text);
}

function scriptOf(text: Loaded['text']): Script {
  if (text === sync.text) return currentScript();
  return recentOf(text)?.script ?? parseScript(text.toString(), currentScript());
}

function analyse(source: Loaded): Analysis {
  const { text, lines } = source;
  const alike = recent.filter(
    ({ source: known }) => known.sounds === source.sounds && known.lines === lines,
  );
  let analysis = alike.find(({ source: known }) => known.text === text);
  if (!analysis) {
    const [earlier] = alike;
    const script = scriptOf(text);
    const sounds = earlier?.sounds ?? new Map(source.sounds);
    analysis = { source, script, sounds, score: resolveScore(script, sounds, { lines }, earlier) };
  }
  recent = [analysis, ...recent.filter((other) => other !== analysis)].slice(0, 3);
  return analysis;
}

/** For making edits, whose offsets must be those of the text as it is this instant. */
export function currentScript(): Script {
  return sync.script;
}

export function currentAnalysis(): Analysis {
  return analyse({ text: sync.text, sounds: useApp.getState().sounds ?? NO_SOUNDS });
}

interface Analyses {
  /** The text in the editor. It can lag behind by a frame. */
  readonly draft: Analysis;
  /** What the mixer has. */
  readonly sounding: Analysis | undefined;
}

export const useAnalysis = create<Analyses>(() => ({
  draft: currentAnalysis(),
  sounding: undefined,
}));

let timer: ReturnType<typeof setTimeout> | undefined;

const isLong = (): boolean => sync.text.lines > LINES_ANALYSED_AT_ONCE;

/** Whether the mixer will have it within moments. */
export function isOnItsWay({ score }: Analysis): boolean {
  const { driver, settings, loaded } = useApp.getState();
  return (
    settings.autoUpdate &&
    driver !== 'killed' &&
    !loaded?.lines &&
    score.diagnostics.every((each) => each.severity !== 'error' || each.class === 'soundfile')
  );
}

export function analyseNow(): void {
  clearTimeout(timer);
  timer = undefined;
  const { loaded } = useApp.getState();
  const draft = currentAnalysis();
  const { sounding: shown } = useAnalysis.getState();
  // While a long script is typed, what is loaded lags behind, and is not worth reading by itself.
  const isPassing =
    shown && loaded?.text !== sync.text && isLong() && isOnItsWay(draft) && !recentOf(loaded?.text);
  useAnalysis.setState({
    draft,
    sounding: loaded ? (isPassing ? shown : analyse(loaded)) : undefined,
  });
}

function analyseAfterFrame(): void {
  if (timer !== undefined) return;
  timer = setTimeout(analyseNow, LONGEST_WAIT_MS);
  requestAnimationFrame(() => setTimeout(() => timer !== undefined && analyseNow()));
}

export function followText(): void {
  const schedule = (): void => {
    // Not at once, since the editor may be in the middle of an update.
    if (isLong()) analyseAfterFrame();
    else queueMicrotask(analyseNow);
  };
  sync.subscribe(schedule);
  useApp.subscribe((state, before) => {
    if (state.sounds !== before.sounds || state.loaded !== before.loaded) schedule();
  });
}
