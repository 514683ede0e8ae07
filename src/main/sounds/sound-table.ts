import { join } from 'node:path';
import { identityOf, isScriptSound, stampsBehind } from '../../engine/load/files-behind.ts';
import { loadSound, type Owner } from '../../engine/load/load-mix.ts';
import { asFailure } from '../../engine/load/open-sounds.ts';
import { scriptsToRender } from '../../engine/load/render-nested.ts';
import { asResponse } from '../../engine/sounds/response.ts';
import { describeSoundfile, infoOf } from '../../engine/sounds/soundfile-info.ts';
import { statedTempos } from '../../engine/sounds/stated-tempo.ts';
import type { Result } from '../../ipc/contract.ts';
import type { BrokenSound, SoundEntries, SoundView } from '../../ipc/state.ts';
import type { SoundFailure, SoundLookup } from '../../score/score.ts';
import type { Script } from '../../score/script.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { partsOfKey } from '../../score/sound-key.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { MISSING, stampOf } from '../../system/file-stamp.ts';
import { findFile, portablePath } from '../../system/find-file.ts';
import type { OpenDocument } from '../document/open-document.ts';
import { WaitingSounds } from '../document/waiting-sounds.ts';
import type { Hub } from '../hub.ts';
import type { Jobs } from '../jobs/jobs.ts';
import { soundfilesAt } from './list-folder.ts';
import { finderBelow, mendScript } from './missing-sounds.ts';
import { NestedRenders } from './nested-renders.ts';

interface Row {
  /** Where the script's path leads. */
  readonly path: string;
  /** The state of that file when it was read and, if it is a script, of all that it names. */
  readonly stamps: ReadonlyMap<string, string>;
  readonly raw?: string;
  readonly sound: Soundfile | SoundFailure;
}

const MAX_DETAILS = 24;

function viewOf({ stamps, sound }: Row): SoundView | BrokenSound {
  if ('error' in sound) {
    return { error: sound.error, isMissing: [...stamps.values()].includes(MISSING) };
  }
  const stamp = isScriptSound(sound) ? sound.identity : [...stamps.values()].join();
  const { path, rate, frameCount, channelCount, cues, foldDown, warnings, isSilent } = sound;
  const details = describeSoundfile(infoOf(sound))
    .slice(0, MAX_DETAILS)
    .map((row) => row.join(': '));
  return {
    path,
    stamp,
    stream: sound.stream,
    streamCount: sound.streamCount,
    tempos: statedTempos(sound),
    rate,
    frameCount,
    channelCount,
    cues,
    foldDown,
    azimuths: sound.azimuths,
    warnings,
    isSilent,
    details,
  };
}

/** The headers of the document's soundfiles, by their keys. */
export class SoundTable {
  /** Replaced, and never changed, so that a loaded mix keeps the sounds it was made with. */
  lookup: SoundLookup<Soundfile> = new Map();
  readonly waiting = new WaitingSounds();
  private rows = new Map<string, Row>();
  private folder = '';
  private readonly renders: NestedRenders;

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
    jobs: Jobs,
  ) {
    this.renders = new NestedRenders(jobs);
    hub.publish({ sounds: [] });
  }

  get paths(): string[] {
    return [...this.rows.values()].flatMap(({ stamps }) => [...stamps.keys()]);
  }

  private get owner(): Owner {
    return {
      folder: this.document.folder,
      path: this.document.file?.path,
      runJob: this.renders.runJob,
    };
  }

  /** Where sounds that QRt itself brings in are put. */
  get ownFolder(): string {
    const { writableFolder } = this.document;
    return writableFolder ? join(writableFolder, 'sounds') : this.waiting.folder;
  }

  get entries(): SoundEntries {
    return [...this.rows].map(([key, row]) => [key, viewOf(row)]);
  }

  /** Where a path of the table leads, unless no file is there. */
  fileOf(key: string): string | undefined {
    const row = this.rows.get(key);
    return row && row.stamps.get(row.path) !== MISSING ? row.path : undefined;
  }

  /** Throws unless the table has this path, and its frames can be read. A script is rendered first. */
  async audible(key: string): Promise<Soundfile> {
    const sound = this.lookup.get(key);
    if (!sound || 'error' in sound)
      throw new QrtError(sound?.error ?? `${key} is not in the table`);
    await this.renders.render(key, sound);
    return sound;
  }

  /** Whether `script` uses a nested script that has not been rendered. */
  lacksRenders(script: Script): boolean {
    return scriptsToRender(script, this.lookup).size > 0;
  }

  /** A nested script whose render fails or is cancelled becomes a sound that cannot be read. */
  async renderFor(script: Script): Promise<void> {
    for (const [key, sound] of scriptsToRender(script, this.lookup)) {
      await this.renders.render(key, sound).catch((error) => this.replace(key, asFailure(error)));
    }
  }

  /** Makes the table hold these files, reading those that are new, or `stale`. */
  async sync(
    files: ReadonlyMap<string, string | undefined>,
    stale: readonly string[] = [],
  ): Promise<void> {
    const { owner } = this;
    const { folder } = owner;
    const known = new Map(folder === this.folder ? this.rows : []);
    for (const key of stale) known.delete(key);
    for (const [key, { raw }] of known) if (files.get(key) !== raw) known.delete(key);
    if (files.size === this.rows.size && [...files.keys()].every((key) => known.has(key))) return;

    const rows = new Map<string, Row>();
    for (const [key, raw] of files) {
      let row = known.get(key);
      if (!row) {
        const path = findFile(partsOfKey(key).path, folder);
        const stamps = await stampsBehind([path]);
        row = { path, stamps, raw, sound: await loadSound(key, owner, raw) };
      }
      rows.set(key, row);
    }
    this.folder = folder;
    this.adopt(rows);
  }

  /** Listens to the reverb's response, unless that has been done. */
  async checkResponse(key: string): Promise<void> {
    const row = this.rows.get(key);
    if (!row || 'error' in row.sound) return;
    const sound = await asResponse(row.sound);
    if (sound !== row.sound) this.replace(key, sound);
  }

  private replace(key: string, sound: Row['sound']): void {
    const row = this.rows.get(key);
    if (row) this.adopt(new Map(this.rows).set(key, { ...row, sound }));
  }

  private adopt(rows: Map<string, Row>): void {
    this.rows = rows;
    this.lookup = new Map([...rows].map(([key, row]) => [key, row.sound]));
    this.hub.publish({ sounds: this.entries });
  }

  /** The rows whose files have changed, gone or come back since they were read. */
  async findChanged(): Promise<string[]> {
    const changed: string[] = [];
    for (const [key, { stamps }] of this.rows) {
      const now = await Promise.all([...stamps.keys()].map(stampOf));
      if (now.join() !== [...stamps.values()].join()) changed.push(key);
    }
    return changed;
  }

  /** An untitled script has no folder yet, so its paths are absolute until it is saved. */
  spell(path: string): string {
    return this.document.writableFolder ? portablePath(path, this.document.folder) : path;
  }

  async admit(paths: readonly string[]): Promise<Result<'admitSounds'>> {
    const result: Result<'admitSounds'> = { paths: [], errors: [] };
    const found = paths.map((path) =>
      soundfilesAt(path).catch((error) => {
        result.errors.push(this.hub.report(error));
        return [];
      }),
    );
    for (const path of (await Promise.all(found)).flat()) {
      const sound = /[\r\n]/.test(path)
        ? { error: `cannot use ${path}: a script cannot name a file with a line break` }
        : await loadSound(path, { ...this.owner, runJob: undefined });
      if ('error' in sound) result.errors.push(this.hub.report(sound.error));
      else result.paths.push(this.spell(sound.path));
    }
    return result;
  }

  /**
   * Gives new paths for the missing files that are in `top` or below. A nested script is mended on
   * disk, and its row is given with the path that it has.
   */
  async findMissing(top: string): Promise<Result<'findMissingSounds'>> {
    const find = await finderBelow(top);
    const ownIdentity = await identityOf(this.document.file?.path ?? '');
    const found: [string, string][] = [];
    for (const [key, { path, stamps }] of this.rows) {
      const spelling = partsOfKey(key).path;
      const moved = stamps.get(path) === MISSING ? find(spelling) : undefined;
      let isMended = false;
      // The set grows as it is gone through, since a script that is found has sounds of its own.
      const files = new Set([moved ?? path]);
      for (const file of files) {
        if (!namesScript(file) || (await identityOf(file)) === ownIdentity) continue;
        if (await mendScript(file, find)) {
          this.hub.log('info', `saved ${file} with the new places of its sounds`);
          isMended = true;
        } else if (files.size > 1) continue;
        for (const inner of (await stampsBehind([file])).keys()) files.add(inner);
      }
      if (moved || isMended) found.push([spelling, moved ? this.spell(moved) : spelling]);
    }
    return found;
  }
}
