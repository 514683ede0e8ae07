import type { ChangeSet } from '@codemirror/state';
import { Mix, ScriptError } from '../../engine/mix/mix.ts';
import { releaseDevices } from '../../engine/play/devices.ts';
import type { LoadedScript, SoundEntries } from '../../ipc/state.ts';
import { isError } from '../../score/diagnostics.ts';
import { describeLines, isAmong, joinRanges, type LineRange } from '../../score/line-ranges.ts';
import { countOf, formatClock } from '../../score/literals.ts';
import { resolveScore } from '../../score/resolve/resolve-score.ts';
import { parseScript, type Script } from '../../score/script.ts';
import { levelsOf, liveSetup, readSetup, responseKeyOf, soundFilesOf } from '../../score/setup.ts';
import type { Span } from '../../score/syntax/nodes.ts';
import { QrtError } from '../../system/errors.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import type { OpenDocument } from '../document/open-document.ts';
import type { Hub } from '../hub.ts';
import type { SoundTable } from '../sounds/sound-table.ts';
import { logDiagnostics, logRelativeTimes, logReloads } from './load-log.ts';
import { LoadedLines } from './loaded-lines.ts';
import { hasSameNotes } from './same-notes.ts';
import { differsOnlyInMarks } from './same-sound.ts';
import type { Transport } from './transport.ts';

const WATCH_INTERVAL_MS = 1000;

interface Loaded {
  readonly mix: Mix;
  readonly sounds: SoundEntries;
  readonly lines?: readonly LineRange[];
  readonly origins: LoadedLines;
}

/** A mix that may be loaded. `places` are those of a patch. */
type Candidate = Pick<Loaded, 'mix' | 'lines'> & { readonly places?: readonly number[] };

/**
 * Decides which text sounds: the last one without errors that was loaded, by hand or by itself.
 * A soundfile that cannot be read is left out of what is heard, but never out of what is written.
 */
export class Driver {
  private loaded: Loaded | undefined;
  /** The last whole mix that was tried, errors and all. The next is resolved from it. */
  private tried: Mix | undefined;
  private isKilled = false;
  /** Where only some lines sound: their offsets, carried along through edits. */
  private selections: readonly Span[] | undefined;
  private isRefreshWaiting = false;
  private readonly queue = new SerialQueue();
  private watchTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
    readonly sounds: SoundTable,
    private readonly transport: Transport,
  ) {
    hub.publish({ driver: 'behind', levels: null });
    document.onChange((changes) => this.follow(changes));
    this.watch();
  }

  get loadedScript(): LoadedScript | null {
    if (!this.loaded) return null;
    const { mix, sounds, lines } = this.loaded;
    return {
      text: mix.script === this.document.script ? null : mix.script.text,
      sounds: mix.sounds === this.sounds.lookup ? null : sounds,
      lines,
    };
  }

  /** The document as it stands, errors and all. */
  async draft(): Promise<Mix> {
    await this.queue.idle();
    return new Mix(this.document.name, this.document.script, this.sounds.lookup);
  }

  /** Throws if that line, or its sound, has an error. */
  async lineAlone(line: number): Promise<Mix> {
    await this.queue.idle();
    const mix = this.mixOf(this.document.script, [{ first: line, last: line }]);
    mix.throwIfErrors();
    if (mix.score.unplacedLines.length > 0) refuseBrokenSounds(mix);
    return mix;
  }

  /** What Play plays. Throws, with the reason, if nothing is loaded. */
  async sounding(): Promise<Mix> {
    await this.queue.idle();
    if (this.loaded) return this.loaded.mix;
    if (!this.isKilled) this.candidate().mix.throwIfErrors();
    throw new QrtError('nothing is loaded; press Load Everything');
  }

  /** As `sounding`, but a file is never made from the last good mix of a text that has errors. */
  async soundingForFile(): Promise<Mix> {
    const mix = await this.sounding();
    if (this.hub.state.driver === 'behind') this.candidate().mix.throwIfErrors();
    refuseBrokenSounds(mix);
    return mix;
  }

  /**
   * Lets go of everything, has `replaceDocument` run, and loads the result. It does not wait for
   * nested scripts to be rendered, since there may be no window yet to show that or to cancel it.
   */
  loadAnother(replaceDocument: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      let report: (error: unknown) => void = reject;
      const load = async (): Promise<void> => {
        await this.transport.reset();
        this.unload();
        this.isKilled = false;
        replaceDocument();
        await this.readSounds(true, undefined, () => {
          report = this.hub.report;
          resolve();
        });
        const candidate = this.candidate();
        this.adopt(candidate);
        logDiagnostics(this.hub, candidate.mix, this.loaded !== undefined);
      };
      this.queue.run(load).then(resolve, (error) => report(error));
    });
  }

  /** With a selection, only its lines sound. */
  loadEverything(selection?: Span): Promise<void> {
    const selections = selection && [selection];
    return this.load(true, () => [this.candidate(selections ?? null), selections]);
  }

  /** With a selection, its lines join the loaded mix or alter it, and the rest stays as it is. */
  reloadPlaynotes(selection?: Span): Promise<void> {
    return this.load(false, () => {
      const { loaded, document } = this;
      if (!selection || !loaded) {
        const selections = selection && [selection];
        return [this.candidate(selections ?? null), selections];
      }
      const selections = this.selections && [...this.selections, selection];
      const { text, places } = loaded.origins.patch(document, this.linesOf(selection));
      const chosen = selections?.map((span) => this.linesOf(span));
      const lines =
        chosen &&
        joinRanges(
          places.flatMap((place, index) =>
            isAmong(chosen, place) ? { first: index + 1, last: index + 1 } : [],
          ),
        );
      const mix = this.mixOf(parseScript(text, document.script), lines);
      const isWhole = hasSameNotes(mix.script, document.script);
      return [isWhole ? this.candidate(selections ?? null) : { mix, lines, places }, selections];
    });
  }

  /** Loads the text whether or not auto-update is on, if the loaded mix's files have been moved. */
  followCopies(): Promise<void> {
    return this.queue.run(async () => {
      await this.readSounds(false);
      if (!this.isKilled) this.adopt(this.candidate());
    });
  }

  killEverything(): Promise<void> {
    return this.queue.run(async () => {
      await this.transport.stop();
      this.isKilled = true;
      this.unload();
      await releaseDevices();
      this.hub.log('info', 'killed everything: the device, the files and the mix are let go');
    });
  }

  /** Brings the sounds, and with auto-update the mix, up to the text. */
  refresh(): void {
    if (this.isRefreshWaiting) return;
    this.isRefreshWaiting = true;
    this.queue
      .run(async () => {
        // Edits that arrive together are loaded together.
        await new Promise(setImmediate);
        this.isRefreshWaiting = false;
        await this.readSounds(false);
        this.loadIfAutomatic();
      })
      .catch(this.hub.report);
  }

  close(): void {
    clearTimeout(this.watchTimer);
    this.watchTimer = undefined;
  }

  private load(
    rereadsSounds: boolean,
    choose: () => [Candidate, selections: readonly Span[] | undefined],
  ): Promise<void> {
    return this.queue.run(async () => {
      this.isKilled = false;
      await this.readSounds(rereadsSounds);
      let [candidate, selections] = choose();
      // Lines that stay loaded may use a script that the text no longer does.
      while (this.sounds.lacksRenders(candidate.mix.script)) {
        await this.sounds.renderFor(candidate.mix.script);
        [candidate, selections] = choose();
      }
      const { mix, lines, places } = candidate;
      if (!this.adopt(candidate)) {
        const errors = mix.diagnostics
          .filter(isError)
          .map((error) => ({ ...error, line: places?.[error.line - 1] ?? error.line }));
        throw new ScriptError(mix.name, errors);
      }
      this.selections = selections;
      const notes = `${countOf(mix.score.notes.length, 'note')}, ${formatClock(mix.seconds)}`;
      logRelativeTimes(this.hub, mix);
      this.hub.log('info', `loaded ${lines ? `only ${describeLines(lines)}: ` : ''}${notes}`);
      logDiagnostics(this.hub, mix, true);
    });
  }

  private follow(changes: ChangeSet): void {
    this.selections = this.selections?.map(({ from, to }) => ({
      from: changes.mapPos(from, 1),
      to: changes.mapPos(to, -1),
    }));
    this.loaded?.origins.follow(changes);
    this.hub.settleFaults();
    this.followFaders();
    this.refresh();
  }

  /** Faders and switches act at once, even while the notes wait to be loaded. */
  private followFaders(): void {
    if (!this.loaded) return;
    const lines = this.document.script.lines.filter(({ content }) => content.section === 'setup');
    if (lines.some(({ content }) => content.problems.length > 0)) return;
    const { mix } = this.loaded;
    const switches = liveSetup(readSetup({ lines }), mix.score.setup);
    const levels = levelsOf(switches, mix.score.trackCount);
    this.loaded = { ...this.loaded, mix: mix.withLevels(levels, switches) };
    if (JSON.stringify(levels) === JSON.stringify(mix.levels)) return;
    this.transport.updateLevels(this.loaded.mix);
    this.hub.publish({ levels });
  }

  private loadIfAutomatic(): void {
    const { mix } = this.loaded ?? {};
    const isCurrent = mix?.script === this.document.script && mix.sounds === this.sounds.lookup;
    if (this.isKilled || isCurrent || !this.hub.state.settings.autoUpdate) this.publishState();
    else this.adopt(this.candidate());
  }

  /** False if the mix has errors, in which case the last good one stays. */
  private adopt({ mix, lines, places }: Candidate): boolean {
    const isGood = !mix.diagnostics.some(isError);
    if (isGood) {
      const isSameSound =
        !lines && this.loaded && !this.loaded.lines && differsOnlyInMarks(this.loaded.mix, mix);
      if (isSameSound) this.transport.updateLevels(mix);
      else this.transport.update(mix);
      const origins = new LoadedLines(mix.script, this.document.text, places);
      this.loaded = { mix, sounds: this.hub.state.sounds, lines, origins };
      this.hub.emit({ type: 'loaded', loaded: this.loadedScript });
    }
    this.publishState();
    return isGood;
  }

  private unload(): void {
    this.loaded = undefined;
    this.tried = undefined;
    this.selections = undefined;
    this.hub.emit({ type: 'loaded', loaded: null });
    this.publishState();
  }

  private publishState(): void {
    const mix = this.loaded?.mix;
    const isCurrent =
      mix?.sounds === this.sounds.lookup && hasSameNotes(mix.script, this.document.script);
    const driver = this.isKilled ? 'killed' : isCurrent ? 'current' : 'behind';
    this.hub.publish({ driver, levels: mix?.levels ?? null });
  }

  /** The document, or the selected lines of it. */
  private candidate(selections: readonly Span[] | null = this.selections ?? null): Candidate {
    const lines = selections ? joinRanges(selections.map((span) => this.linesOf(span))) : undefined;
    return { mix: this.mixOf(this.document.script, lines), lines };
  }

  private mixOf(script: Script, lines?: readonly LineRange[]): Mix {
    const options = { lines, leavesOutBrokenSounds: true };
    const { lookup } = this.sounds;
    const score = resolveScore(script, lookup, options, this.tried);
    const mix = new Mix(this.document.name, script, lookup, options, score);
    if (!lines) this.tried = mix;
    return mix;
  }

  /** The text may be edited while files are read, so this goes on until it has caught up. */
  private async readSounds(
    rereadsAll: boolean,
    stale?: readonly string[],
    beforeRendering?: () => void,
  ): Promise<void> {
    const { script } = this.document;
    const setup = readSetup(script);
    const files = soundFilesOf(setup);
    await this.sounds.sync(files, rereadsAll ? [...files.keys()] : stale);
    if (this.sounds.lacksRenders(script)) {
      beforeRendering?.();
      await this.sounds.renderFor(script);
    }
    await this.sounds.checkResponse(responseKeyOf(setup) ?? '');
    if (script !== this.document.script) await this.readSounds(false);
  }

  private linesOf({ from, to }: Span): LineRange {
    const { text } = this.document;
    const lineAt = (offset: number): number =>
      text.lineAt(Math.max(0, Math.min(offset, text.length))).number;
    return { first: lineAt(from), last: lineAt(Math.max(from, to - 1)) };
  }

  private watch(): void {
    const look = async (): Promise<void> => {
      const changed = this.isKilled ? [] : await this.sounds.findChanged();
      if (changed.length > 0) await this.queue.run(() => this.reloadSounds(changed));
    };
    this.watchTimer = setTimeout(async () => {
      await look().catch(this.hub.report);
      if (this.watchTimer) this.watch();
    }, WATCH_INTERVAL_MS).unref();
  }

  private async reloadSounds(changed: readonly string[]): Promise<void> {
    const wasCurrent = this.hub.state.driver === 'current';
    await this.readSounds(false, changed);
    this.hub.settleFaults();
    logReloads(this.hub, changed, this.sounds.lookup);
    if (wasCurrent) this.adopt(this.candidate());
    else this.loadIfAutomatic();
  }
}

function refuseBrokenSounds({ name, script, sounds }: Mix): void {
  if (![...sounds.values()].some((sound) => 'error' in sound)) return;
  const { diagnostics } = new Mix(name, script, sounds);
  const errors = diagnostics.filter((each) => isError(each) && each.class === 'soundfile');
  if (errors.length > 0) throw new ScriptError(name, errors);
}
