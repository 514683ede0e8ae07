import type { ChangeSet } from '@codemirror/state';
import { releaseDevices } from '../engine/devices.ts';
import { Mix } from '../engine/mix.ts';
import type { LoadedScript, SoundEntries } from '../ipc/state.ts';
import { formatDiagnostic, isError } from '../score/diagnostics.ts';
import { countOf, formatClock, formatNumber } from '../score/literals.ts';
import type { LineRange } from '../score/resolve/resolve-score.ts';
import { liveLevels, readSetup, soundFilesOf } from '../score/setup.ts';
import type { Span } from '../score/syntax/nodes.ts';
import { QrtError } from '../system/errors.ts';
import { SerialQueue } from '../system/serial-queue.ts';
import type { OpenDocument } from './document/open-document.ts';
import type { Hub } from './hub.ts';
import type { SoundTable } from './sound-table.ts';
import type { Transport } from './transport.ts';

const WATCH_INTERVAL_MS = 1000;
const MAX_LINES_LOGGED = 20;

interface Loaded {
  readonly mix: Mix;
  readonly sounds: SoundEntries;
  readonly lines?: LineRange;
}

/** Decides which text sounds: the last one without errors that was loaded, by hand or by itself. */
export class Driver {
  private loaded: Loaded | undefined;
  private isKilled = false;
  /** The offsets of the text that Reload Playnotes was given, carried along through edits. */
  private selection: Span | undefined;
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
  async draft(lines?: LineRange): Promise<Mix> {
    await this.queue.idle();
    return this.mixOfDocument(lines);
  }

  /** What Play plays. Throws, with the reason, if nothing is loaded. */
  async sounding(): Promise<Mix> {
    await this.queue.idle();
    if (this.loaded) return this.loaded.mix;
    if (!this.isKilled) this.mixOfDocument().throwIfErrors();
    throw new QrtError('nothing is loaded; press Load Everything');
  }

  /** As `sounding`, but a file is never made from the last good mix of a text that has errors. */
  async soundingForFile(): Promise<Mix> {
    const mix = await this.sounding();
    if (this.hub.state.driver === 'behind') this.mixOfDocument(this.loaded?.lines).throwIfErrors();
    return mix;
  }

  /** Lets go of everything, has `replaceDocument` run, and loads the result. */
  loadAnother(replaceDocument: () => void): Promise<void> {
    return this.queue.run(async () => {
      await this.transport.reset();
      this.unload();
      this.isKilled = false;
      replaceDocument();
      await this.readSounds(true);
      const mix = this.mixOfDocument();
      this.adopt(mix);
      this.logDiagnostics(mix);
    });
  }

  loadEverything(): Promise<void> {
    return this.load(true, undefined);
  }

  reloadPlaynotes(selection?: Span): Promise<void> {
    return this.load(false, selection);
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

  private load(rereadsSounds: boolean, selection: Span | undefined): Promise<void> {
    return this.queue.run(async () => {
      this.isKilled = false;
      await this.readSounds(rereadsSounds);
      const lines = selection && this.linesOf(selection);
      const mix = this.mixOfDocument(lines);
      const isLoaded = this.adopt(mix, lines);
      if (!isLoaded) mix.throwIfErrors();
      this.selection = selection;
      this.logDiagnostics(mix);
      this.logRelativeTimes(mix);
      const notes = `${countOf(mix.score.notes.length, 'note')}, ${formatClock(mix.seconds)}`;
      const part = lines && `only lines ${lines.first} to ${lines.last}: `;
      this.hub.log('info', `loaded ${part ?? ''}${notes}`);
    });
  }

  private follow(changes: ChangeSet): void {
    if (this.selection) {
      const { from, to } = this.selection;
      this.selection = { from: changes.mapPos(from, 1), to: changes.mapPos(to, -1) };
    }
    this.followFaders();
    this.refresh();
  }

  /** Faders and switches act at once, even while the notes wait to be loaded. */
  private followFaders(): void {
    if (!this.loaded) return;
    const { script } = this.document;
    const hasFault = script.lines.some(
      ({ content }) => content.section === 'setup' && content.problems.length > 0,
    );
    if (hasFault) return;
    const { mix } = this.loaded;
    const levels = liveLevels(readSetup(script), mix.score.setup, mix.score.trackCount);
    if (JSON.stringify(levels) === JSON.stringify(mix.levels)) return;
    this.loaded = { ...this.loaded, mix: mix.withLevels(levels) };
    this.transport.updateLevels(this.loaded.mix);
    this.hub.publish({ levels });
  }

  private loadIfAutomatic(): void {
    const lines = this.selection && this.linesOf(this.selection);
    const { mix } = this.loaded ?? {};
    const isCurrent = mix?.script === this.document.script && mix.sounds === this.sounds.lookup;
    if (this.isKilled || isCurrent || !this.hub.state.settings.autoUpdate) this.publishState();
    else this.adopt(this.mixOfDocument(lines), lines);
  }

  /** False if the mix has errors, in which case the last good one stays. */
  private adopt(mix: Mix, lines?: LineRange): boolean {
    const isGood = !mix.diagnostics.some(isError);
    if (isGood) {
      this.transport.update(mix);
      this.loaded = { mix, sounds: this.hub.state.sounds, lines };
      this.hub.emit({ type: 'loaded', loaded: this.loadedScript });
    }
    this.publishState();
    return isGood;
  }

  private unload(): void {
    this.loaded = undefined;
    this.selection = undefined;
    this.hub.emit({ type: 'loaded', loaded: null });
    this.publishState();
  }

  private publishState(): void {
    const mix = this.loaded?.mix;
    const isCurrent = mix?.sounds === this.sounds.lookup && hasSameNotes(mix, this.document);
    const driver = this.isKilled ? 'killed' : isCurrent ? 'current' : 'behind';
    this.hub.publish({ driver, levels: mix?.levels ?? null });
  }

  private mixOfDocument(lines?: LineRange): Mix {
    return new Mix(this.document.name, this.document.script, this.sounds.lookup, { lines });
  }

  /** The text may be edited while files are read, so this goes on until it has caught up. */
  private async readSounds(rereadsAll: boolean, stale?: readonly string[]): Promise<void> {
    const { script } = this.document;
    const files = soundFilesOf(readSetup(script));
    await this.sounds.sync(files, rereadsAll ? [...files.keys()] : stale);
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
    for (const written of changed.slice(0, MAX_LINES_LOGGED)) {
      const sound = this.sounds.lookup.get(written);
      if (sound && 'error' in sound) this.hub.log('error', sound.error);
      else this.hub.log('info', `reloaded ${written}, which changed on disk`);
    }
    const lines = this.selection && this.linesOf(this.selection);
    if (wasCurrent) this.adopt(this.mixOfDocument(lines), lines);
    else this.loadIfAutomatic();
  }

  private logDiagnostics({ name, diagnostics }: Mix): void {
    for (const diagnostic of diagnostics.slice(0, MAX_LINES_LOGGED)) {
      this.hub.log(diagnostic.severity, formatDiagnostic(name, diagnostic));
    }
  }

  private logRelativeTimes({ score }: Mix): void {
    const times = score.notes
      .filter(({ written }) => written.at === 'last' || written.overlap !== undefined)
      .map(({ line, atSeconds }) => `line ${line.number}: at=${formatNumber(atSeconds)}`);
    if (times.length > 0) this.hub.log('info', times.slice(0, MAX_LINES_LOGGED).join('\n'));
  }
}

/** True if the document differs from the mix in nothing but faders and switches. */
function hasSameNotes(mix: Mix, { script }: OpenDocument): boolean {
  if (mix.script === script) return true;
  const essence = ({ lines }: typeof script): string[] =>
    lines.flatMap(({ content: { statement, text, problems } }) => {
      if (problems.length > 0) return text;
      if (!statement || statement.kind === 'track' || statement.kind === 'output') return [];
      return statement.kind === 'sound'
        ? `${statement.number} ${statement.path} ${statement.raw}`
        : text;
    });
  return essence(mix.script).join('\n') === essence(script).join('\n');
}
