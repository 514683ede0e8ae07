import { type Diagnostic, isError } from '../score/diagnostics.ts';
import type { Mix } from './mix.ts';

/** A playnote line with its times resolved, in seconds. */
export interface NoteSummary {
  readonly line: number;
  readonly snd: number;
  readonly track: number;
  /** In the mix. `dur` is what is heard, after any cut. */
  readonly at: number;
  readonly dur: number;
  /** In the source, before any cut. */
  readonly skip: number;
  readonly end: number;
  readonly startFrame: number;
  readonly frameCount: number;
  /** What a later line on its track did to it. */
  readonly fate: 'whole' | 'cut' | 'dropped';
  readonly comment?: string;
}

export interface MixSummary {
  readonly file: string;
  readonly ok: boolean;
  readonly rate: number;
  readonly trackCount: number;
  /** The azimuth of each output channel. */
  readonly speakers: readonly number[];
  readonly frameCount: number;
  readonly seconds: number;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly notes: readonly NoteSummary[];
}

/** Plain data about a mix, as `qrt check --json` prints it. */
export function summarize({ name, score, seconds, speakers, diagnostics }: Mix): MixSummary {
  const { rate, trackCount, frameCount } = score;
  const errors = diagnostics.filter(isError);
  const warnings = diagnostics.filter((diagnostic) => !isError(diagnostic));
  const notes = score.notes.map((note) => ({
    line: note.line.number,
    snd: note.written.snd,
    track: note.track,
    at: note.atSeconds,
    dur: note.fate === 'whole' ? note.lengthSeconds : note.frameCount / rate,
    skip: note.skipSeconds,
    end: note.endSeconds,
    startFrame: note.startFrame,
    frameCount: note.frameCount,
    fate: note.fate,
    comment: note.line.content.comment,
  }));
  const ok = errors.length === 0;
  return {
    file: name,
    ok,
    rate,
    trackCount,
    speakers,
    frameCount,
    seconds,
    errors,
    warnings,
    notes,
  };
}
