import { checkDisc } from '../cd/rules.ts';
import type { Mix } from '../engine/mix/mix.ts';
import { type Diagnostic, diagnosticAt, isError } from '../score/diagnostics.ts';
import type { Note } from '../score/score.ts';
import { formatPlace } from '../score/tempo.ts';
import { discOfMix, withSourceProblems } from './disc/mix-disc.ts';

/** A playnote line with its times resolved, in seconds. */
export interface NoteSummary {
  readonly line: number;
  readonly snd: number;
  readonly track: number;
  /** In the mix. `dur` is what is heard, after any cut. */
  readonly at: number;
  readonly dur: number;
  /** `at` as `5|3`, if the mix has a tempo. */
  readonly place?: string;
  /** Its own `stretch`, times what following the tempo takes. */
  readonly stretch: number;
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
  /** In order of time, which is in seconds. */
  readonly marks: readonly { readonly line: number; readonly name: string; readonly at: number }[];
  /** The first tempo and each change, in order of time. */
  readonly tempos: readonly {
    readonly at: number;
    readonly place: string;
    readonly bpm: number;
    readonly beats: number;
  }[];
}

/** What would stop a burn is only a warning here, since the mix plays and renders all the same. */
function redBookWarnings(mix: Mix): Diagnostic[] {
  const last = mix.score.cdTracks.at(-1);
  if (!last || mix.diagnostics.some(isError)) return [];
  const { disc, lineNumbers, problems } = discOfMix(mix);
  return withSourceProblems(problems, checkDisc(disc)).map(({ track = -1, message }) => {
    const line = lineNumbers[track] ?? last.line.number;
    const to = mix.script.lines[line - 1]?.content.text.length ?? 0;
    return diagnosticAt('warning', 'score', line, { from: 0, to, message: `on a CD, ${message}` });
  });
}

export function summarizeNote(note: Note, rate: number): NoteSummary {
  const { tempo } = note.clock;
  return {
    line: note.line.number,
    snd: note.written.snd,
    track: note.track,
    at: note.atSeconds,
    dur: note.fate === 'whole' ? note.lengthSeconds : note.frameCount / rate,
    place: tempo?.spell(tempo.beatsAt(note.atSeconds)),
    stretch: note.written.stretch,
    skip: note.skipSeconds,
    end: note.endSeconds,
    startFrame: note.startFrame,
    frameCount: note.frameCount,
    fate: note.fate,
    comment: note.line.content.comment,
  };
}

/** Plain data about a mix, as `qrt check --json` prints it. */
export function summarize(mix: Mix): MixSummary {
  const { notes, rate } = mix.score;
  return { ...summarizeWithoutNotes(mix), notes: notes.map((note) => summarizeNote(note, rate)) };
}

export function summarizeWithoutNotes(mix: Mix): MixSummary {
  const { name, score, seconds, speakers } = mix;
  const diagnostics = [...mix.diagnostics, ...redBookWarnings(mix)].sort((a, b) => a.line - b.line);
  const { rate, trackCount, frameCount } = score;
  const errors = diagnostics.filter(isError);
  const warnings = diagnostics.filter((diagnostic) => !isError(diagnostic));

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
    notes: [],
    marks: score.marks.map(({ line, name, seconds: at }) => ({ line: line.number, name, at })),
    tempos: (score.tempo?.sections ?? []).map((section) => ({
      at: section.seconds,
      place: formatPlace(section),
      bpm: section.bpm,
      beats: section.beatsPerBar,
    })),
  };
}
