/** How times are shown and typed: in seconds or, where there is a tempo, also in bars and beats. */
import { GRIDS } from '../../ipc/settings.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatClock, formatNumber, parseTime } from '../../score/literals.ts';
import { parseBeats, parsePlace, type TempoMap } from '../../score/tempo.ts';
import { useAnalysis } from './analysis.ts';
import { useApp } from './app-store.ts';

export const tempoNow = (): TempoMap | undefined => useAnalysis.getState().draft.score.tempo;

/** The tempo, if times are shown in it. */
export const shownTempo = (): TempoMap | undefined =>
  useApp.getState().settings.showBars ? tempoNow() : undefined;

/** Draws a component again when its times would read otherwise. */
export function useShownTempo(): TempoMap | undefined {
  const tempo = useAnalysis((state) => state.draft.score.tempo);
  return useApp((state) => state.settings.showBars) ? tempo : undefined;
}

/** The grid of beats, if that is what Snap uses. */
export function beatGrid(): { tempo: TempoMap; step: number | 'bar' } | undefined {
  const { snap, grid } = useApp.getState().settings;
  const [tempo, step] = [tempoNow(), GRIDS[grid]];
  return snap && tempo && step ? { tempo, step } : undefined;
}

export function formatMixTime(seconds: number, decimals = 3): string {
  const tempo = shownTempo();
  return tempo?.spell(tempo.beatsAt(seconds), decimals) ?? formatClock(seconds, decimals);
}

/** With its unit. */
export function formatLength(seconds: number, fromSeconds: number): string {
  const beats = shownTempo()?.beatsBetween(fromSeconds, fromSeconds + seconds);
  return beats === undefined ? `${formatNumber(seconds, 3)} s` : `${formatNumber(beats, 3)}b`;
}

const inMix = (seconds = NaN): number | undefined =>
  seconds >= 0 && seconds <= LIMITS.mixSeconds ? seconds : undefined;

export function parseMixTime(text: string): number | undefined {
  const [tempo, place] = [tempoNow(), parsePlace(text)];
  return inMix(tempo && place && !tempo.faultOf(place) ? tempo.secondsOf(place) : parseTime(text));
}

export function parseLength(text: string, fromSeconds: number): number | undefined {
  const beats = parseBeats(text);
  return inMix(
    beats === undefined
      ? parseTime(text.replace(/\s*s\s*$/, ''))
      : tempoNow()?.lengthOf(beats, fromSeconds),
  );
}

export const timeAdvice = (): string =>
  `a time in seconds or m:ss${tempoNow() ? ', or a bar and beat as 5|3' : ''}`;
export const lengthAdvice = (): string =>
  `a length in seconds${tempoNow() ? ', or in beats as 2b' : ''}`;
