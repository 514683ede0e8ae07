import { DEFAULTS } from './limits.ts';
import { Reporter } from './resolve/reporter.ts';
import type { Line, Script } from './script.ts';
import type {
  Faders,
  LayersStatement,
  NumberStatement,
  OutputStatement,
  ReverbStatement,
  SoundStatement,
  SpeakersStatement,
  TempoStatement,
  TrackStatement,
} from './statements.ts';

export type OnLine<T> = T & { readonly line: Line };

/** A script's setup lines, by what they set. */
export interface Setup {
  readonly rate?: OnLine<NumberStatement>;
  readonly tracks?: OnLine<NumberStatement>;
  readonly timescale?: OnLine<NumberStatement>;
  readonly layers?: OnLine<LayersStatement>;
  readonly output?: OnLine<OutputStatement>;
  readonly reverb?: OnLine<ReverbStatement>;
  readonly speakers?: OnLine<SpeakersStatement>;
  /** In order of place. */
  readonly tempos: readonly OnLine<TempoStatement>[];
  readonly sounds: ReadonlyMap<number, OnLine<SoundStatement>>;
  readonly trackControls: ReadonlyMap<number, OnLine<TrackStatement>>;
}

export const UNITY: Faders = { left: 1, right: 1 };

export function readSetup(script: Pick<Script, 'lines'>, reporter = new Reporter()): Setup {
  const sounds = new Map<number, OnLine<SoundStatement>>();
  const trackControls = new Map<number, OnLine<TrackStatement>>();
  const tempos: OnLine<TempoStatement>[] = [];
  const single: { -readonly [Key in keyof Setup]?: Setup[Key] } = {};

  for (const line of script.lines) {
    const { statement, section } = line.content;
    if (!statement || section !== 'setup') continue;
    const first = <T>(name: string, earlier: OnLine<T> | undefined, later: T): OnLine<T> => {
      if (!earlier) return { ...later, line };
      reporter.error(line, undefined, `${name} is already set on line ${earlier.line.number}`);
      return earlier;
    };
    const { kind } = statement;
    if (kind === 'sound') {
      const { number } = statement;
      sounds.set(number, first(`sound ${number}`, sounds.get(number), statement));
    } else if (kind === 'track') {
      const { number } = statement;
      trackControls.set(number, first(`track ${number}`, trackControls.get(number), statement));
    } else if (kind === 'tempo') {
      tempos.push({ ...statement, line });
    } else if (kind === 'output') {
      single.output = first(kind, single.output, statement);
    } else if (kind === 'reverb') {
      single.reverb = first(kind, single.reverb, statement);
    } else if (kind === 'layers') {
      single.layers = first(kind, single.layers, statement);
    } else if (kind === 'speakers') {
      single.speakers = first(kind, single.speakers, statement);
    } else if (kind === 'rate' || kind === 'tracks' || kind === 'timescale') {
      single[kind] = first(kind, single[kind], statement);
    }
  }
  tempos.sort(({ at: a }, { at: b }) => a.bar - b.bar || a.beat - b.beat);
  return { ...single, tempos, sounds, trackControls };
}

/** The keys of the table's sounds, each with its raw layout. */
export function soundFilesOf({ sounds }: Setup): Map<string, string | undefined> {
  const files = new Map<string, string | undefined>();
  for (const { key, raw } of sounds.values()) if (key && !files.has(key)) files.set(key, raw);
  return files;
}

/** The key of the reverb's response. */
export function responseKeyOf({ reverb, sounds }: Setup): string | undefined {
  return sounds.get(reverb?.snd ?? 0)?.key;
}

export function timescaleOf(setup: Setup): number {
  return setup.timescale?.value ?? DEFAULTS.timescaleSeconds;
}

/** Whether a track's notes may sound together; `undefined` if the script does not say, and so no. */
export function layersOf({ trackControls, layers }: Setup, track: number): boolean | undefined {
  return trackControls.get(track)?.layers ?? layers?.value;
}

/** The gains that can move while a mix plays, with mutes, solos and `off` taken into account. */
export interface Levels {
  /** Index 0 is sound 1. */
  readonly sounds: readonly number[];
  /** Index 0 is track 1. */
  readonly tracks: readonly Faders[];
  readonly output: Faders;
}

export function levelsOf(setup: Setup, trackCount: number): Levels {
  const sounds = new Array<number>(Math.max(0, ...setup.sounds.keys())).fill(1);
  for (const { number, gain, off } of setup.sounds.values()) sounds[number - 1] = off ? 0 : gain;

  const hasSolo = [...setup.trackControls.values()].some((track) => track.solo);
  const tracks = Array.from({ length: trackCount }, (_, index): Faders => {
    const track = setup.trackControls.get(index + 1);
    if (track?.mute || (hasSolo && !track?.solo)) return { left: 0, right: 0 };
    return track ?? UNITY;
  });
  return { sounds, tracks, output: setup.output ?? UNITY };
}

/**
 * The faders and switches that the `current` setup gives to a mix that was loaded from an earlier one. A row
 * that has become another file in between keeps its old level.
 */
export function liveSetup(current: Setup, loaded: Setup): Setup {
  const sounds = new Map(loaded.sounds);
  for (const [number, sound] of current.sounds) {
    if (sounds.get(number)?.key === sound.key) sounds.set(number, sound);
  }
  return { ...current, sounds };
}
