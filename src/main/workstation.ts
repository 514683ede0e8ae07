import { setTimeout as sleep } from 'node:timers/promises';
import { listDevices, listHostApis } from '../engine/play/devices.ts';
import { type Handlers, REQUESTS, type Reply } from '../ipc/contract.ts';
import { sentence } from '../score/literals.ts';
import { clearAfterKills } from '../system/cache-settings.ts';
import { causeOf, leaveOutFlags } from '../system/errors.ts';
import { importScript } from '../tools/import.ts';
import { readLabelFile, writeLabelFile } from '../tools/labels.ts';
import { Backups } from './document/backups.ts';
import { Filing, listExamples } from './document/filing.ts';
import { OpenDocument } from './document/open-document.ts';
import { Hub } from './hub.ts';
import { arrangingHandlers } from './jobs/arranging.ts';
import { burningHandlers } from './jobs/burning.ts';
import { importingHandlers } from './jobs/importing.ts';
import { Jobs } from './jobs/jobs.ts';
import { sourceViewHandlers } from './jobs/source-view.ts';
import { writingHandlers } from './jobs/writing.ts';
import { Driver } from './playing/driver.ts';
import { playableFor } from './playing/playables.ts';
import { Transport } from './playing/transport.ts';
import { SettingsStore } from './settings/settings-store.ts';
import { ExternalEditor } from './sounds/external-editor.ts';
import { listFolder, newFolder } from './sounds/list-folder.ts';
import { PeakCache } from './sounds/peak-cache.ts';
import { ScratchFolder } from './sounds/scratch-folder.ts';
import { SoundTable } from './sounds/sound-table.ts';

/** All that differs between Electron and a browser. */
export interface Shell extends Pick<Handlers, 'chooseFiles' | 'detach'> {
  /** Where a new piece belongs, if the shell can ask the system. */
  readonly piecesFolder?: string;
  /** Starts a second workstation on a script. Gives its address, if it has one. */
  openAnother(scriptPath: string): Promise<string | undefined>;
  /** Ends the process. The workstation has been closed. */
  exit(): void;
}

/** A sound driver that hangs must not keep QRt from quitting. */
const STOPPING_DEADLINE_MS = 5000;

/** A mistyped folder, an absent device or a tile that cannot be drawn is not worth a log entry. */
const UNLOGGED = new Set(['listFolder', 'newFolder', 'listDevices', 'samples', 'spectrogram']);

/** The application without its windows. Both shells are thin layers over this. */
export class Workstation {
  readonly hub = new Hub();
  readonly document = new OpenDocument(this.hub);
  private readonly settings = new SettingsStore(this.hub);
  readonly scratch = new ScratchFolder();
  private readonly jobs = new Jobs(this.hub);
  readonly sounds = new SoundTable(this.hub, this.document, this.jobs);
  private readonly transport = new Transport(this.hub);
  private readonly driver = new Driver(this.hub, this.document, this.sounds, this.transport);
  private readonly backups = new Backups(this.hub, this.document);
  private readonly filing = new Filing(
    this.hub,
    this.document,
    this.driver,
    this.backups,
    this.settings,
  );
  private readonly peaks = new PeakCache();
  private readonly editor = new ExternalEditor(this.hub, this.driver);
  private readonly handlers: Handlers;

  constructor(shell: Shell) {
    leaveOutFlags();
    if (shell.piecesFolder) this.document.piecesFolder = shell.piecesFolder;
    this.handlers = this.createHandlers(shell);
    this.hub.subscribe((event) => {
      if (event.type === 'state' && event.state.sounds)
        this.peaks.keepOnly(this.sounds.lookup.values());
    });
  }

  /** Rejects if the script cannot be read, and leaves an empty one open. */
  async start(scriptPath?: string): Promise<void> {
    void clearAfterKills();
    await this.settings.load();
    await this.backups.findOrphans();
    await this.filing.open(scriptPath).catch(async (error) => {
      await this.filing.open();
      throw error;
    });
  }

  /** Unsaved work stays in its backup, to be offered next time. */
  async close(): Promise<void> {
    this.driver.close();
    await Promise.all([
      this.filing.close(),
      this.settings.flush(),
      Promise.race([this.transport.stop(), sleep(STOPPING_DEADLINE_MS, undefined, { ref: false })]),
      this.jobs.close(),
    ]);
    await this.scratch.remove();
  }

  /** Never rejects. Both arguments come from a window, and are checked. */
  async handle(name: unknown, params: unknown): Promise<Reply> {
    if (typeof name !== 'string' || !Object.hasOwn(REQUESTS, name)) {
      return { error: 'there is no such request' };
    }
    const request = name as keyof Handlers;
    const checked = REQUESTS[request].safeParse(params);
    if (!checked.success) return { error: `the ${name} request is malformed` };
    try {
      return { result: await this.handlers[request](checked.data as never) };
    } catch (error) {
      return { error: UNLOGGED.has(name) ? sentence(causeOf(error)) : this.hub.report(error) };
    }
  }

  private createHandlers(shell: Shell): Handlers {
    const { hub, document, sounds, transport, driver, filing, jobs, peaks, editor } = this;
    const services = { hub, driver, jobs, sounds, transport, scratch: this.scratch };
    return {
      ...writingHandlers(services),
      ...burningHandlers(services),
      ...importingHandlers(services),
      ...arrangingHandlers(services),
      ...sourceViewHandlers(services),

      hello: ({ version }) => ({
        document: document.snapshot,
        missed: version === undefined ? undefined : document.updatesSince(version),
        state: hub.state,
        loaded: driver.loadedScript,
        log: hub.entries,
      }),
      edit: ({ clientId, version, edits }) => document.accept(clientId, version, edits),
      undo: () => document.step('undo'),
      redo: () => document.step('redo'),

      newScript: () => filing.open(),
      openScript: ({ path }) => filing.open(path),
      importScript: async ({ path, sounds: soundPaths }) => {
        const { script, report } = await importScript(path, { sounds: soundPaths });
        await filing.openUnsaved(script);
        for (const line of [`imported ${path}`, ...report]) hub.log('info', line);
        return report;
      },
      saveScript: ({ path, overwrite }) => filing.save(path, overwrite),
      recoverBackup: ({ id }) => filing.recover(id),
      discardBackup: ({ id }) => filing.discardBackup(id),
      settleDiskChange: ({ keeps }) => filing.settle(keeps),
      examples: listExamples,
      quit: async () => {
        document.markSaved(document.file, document.text);
        await this.close();
        shell.exit();
      },

      loadEverything: ({ selection }) => driver.loadEverything(selection),
      reloadPlaynotes: ({ selection }) => driver.reloadPlaynotes(selection),
      killEverything: async () => {
        peaks.clear();
        peaks.keepOnly([]);
        await jobs.cancel();
        await driver.killEverything();
      },

      play: async ({ subject, startAt, part }) =>
        transport.play({ ...(await playableFor(driver, subject, startAt)), part }),
      togglePause: () => transport.togglePause(),
      stop: () => transport.stop(),
      setRange: (range) => transport.setRange(range),
      listDevices: async () => ({
        names: (await listDevices(hub.state.settings)).map(({ name }) => name),
        hostApis: await listHostApis(),
      }),

      cancelJob: () => jobs.cancel(),

      admitSounds: ({ paths }) => sounds.admit(paths),
      findMissingSounds: ({ folder }) => sounds.findMissing(folder),
      peaks: async ({ sound, framesPerBin, tile, hurries }) => {
        const soundfile = await sounds.audible(sound).catch(() => undefined);
        if (!soundfile) return { base64: '', isWhole: true };
        return peaks.tile(soundfile, framesPerBin, tile, hurries);
      },
      editSound: ({ number }) =>
        editor.editSound(number, async (path) => {
          const address = await shell.openAnother(path);
          hub.log('info', `opened ${path} in another QRt${address ? `, at ${address}` : ''}`);
        }),
      editNote: ({ line }) => editor.editNote(line),
      settleEditedNote: ({ id, path }) => editor.settleNote(id, path),

      readMarks: ({ path }) =>
        readLabelFile(path, { onWarning: (message) => this.hub.log('warning', message) }),
      writeMarks: ({ path, marks }) => writeLabelFile(path, marks),

      changeSettings: (changes) => {
        this.settings.change(changes);
        if (changes.lookAhead || 'click' in changes) transport.setRange();
        if (changes.binaural !== undefined) transport.setBinaural(changes.binaural);
        if (changes.autoUpdate) driver.refresh();
      },
      listFolder: ({ path }) => listFolder(path),
      newFolder: ({ parent, name }) => newFolder(parent, name),
      chooseFiles: shell.chooseFiles,
      detach: shell.detach,
    };
  }
}
