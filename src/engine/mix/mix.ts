import { type Diagnostic, formatDiagnostic, isError } from '../../score/diagnostics.ts';
import { type ResolveOptions, resolveScore } from '../../score/resolve/resolve-score.ts';
import { speakersOf } from '../../score/ring.ts';
import type { Score, SoundLookup } from '../../score/score.ts';
import type { Script } from '../../score/script.ts';
import { type Levels, levelsOf, type Setup } from '../../score/setup.ts';
import { type Silenced, silencedIn } from '../../score/silenced.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';

/** A script with errors, where one without is needed. The message lists them. */
export class ScriptError extends QrtError {
  override readonly name = 'ScriptError';

  constructor(
    fileName: string,
    readonly diagnostics: readonly Diagnostic[],
  ) {
    super(diagnostics.map((diagnostic) => formatDiagnostic(fileName, diagnostic)).join('\n'));
  }
}

/** A script together with its soundfiles. It never changes, and holds no file open. */
export class Mix {
  constructor(
    /** What messages call the script. */
    readonly name: string,
    readonly script: Script,
    readonly sounds: SoundLookup<Soundfile>,
    private readonly options: ResolveOptions = {},
    readonly score: Score = resolveScore(script, sounds, options),
    readonly levels: Levels = levelsOf(score.setup, score.trackCount),
    /** The setup whose switches made `levels`. */
    private readonly switches: Setup = score.setup,
  ) {}

  /** What solos, mutes and `off` keep from being heard, if anything. */
  get silenced(): Silenced | undefined {
    return silencedIn(this.score.notes, this.switches);
  }

  /** Every error and warning, in the order of their lines. */
  get diagnostics(): readonly Diagnostic[] {
    return this.score.diagnostics;
  }

  get seconds(): number {
    return this.score.frameCount / this.score.rate;
  }

  /** The azimuth of each output channel, in degrees. */
  get speakers(): readonly number[] {
    return speakersOf(this.score.setup);
  }

  /** With those of the scripts among its sounds, at every depth. */
  get sourcePaths(): string[] {
    return [...this.sounds.values()].flatMap((sound) => {
      if ('error' in sound) return [];
      return [sound.path, ...(sound.nested?.sourcePaths ?? [])];
    });
  }

  /**
   * The same mix with each source resampled straight to another rate. It is quicker if given what
   * this gave for the mix before an edit.
   */
  atRate(rate: number, earlier?: Mix): Mix {
    if (rate === this.score.rate) return this;
    const { name, script, sounds, levels, switches } = this;
    const options = { ...this.options, rate };
    const isAlike = earlier?.options.rate === rate && !earlier.options.lines;
    const score = resolveScore(script, sounds, options, isAlike ? earlier : undefined);
    return new Mix(name, script, sounds, options, score, levels, switches);
  }

  /** The same notes with the faders elsewhere than the script has them. */
  withLevels(levels: Levels, switches = this.switches): Mix {
    const { name, script, sounds, options, score } = this;
    return new Mix(name, script, sounds, options, score, levels, switches);
  }

  throwIfErrors(): void {
    const errors = this.diagnostics.filter(isError);
    if (errors.length > 0) throw new ScriptError(this.name, errors);
  }
}

/** The controls serve the rendering of nested scripts. */
export interface ParseOptions extends JobControls {
  /** Where relative paths start; the working folder by default. */
  readonly folder?: string;
  /** What messages call the script. */
  readonly name?: string;
}
