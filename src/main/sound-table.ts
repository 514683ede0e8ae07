import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { loadSound } from '../engine/mix.ts';
import { asResponse } from '../engine/response.ts';
import { describeSoundfile, infoOf } from '../engine/soundfile-info.ts';
import type { Result } from '../ipc/contract.ts';
import type { BrokenSound, SoundEntries, SoundView } from '../ipc/state.ts';
import type { SoundFailure, SoundLookup } from '../score/score.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import { fileError, QrtError } from '../system/errors.ts';
import { MISSING, stampOf } from '../system/file-stamp.ts';
import { fileNameOf, findFile, foldName, portablePath } from '../system/find-file.ts';
import type { OpenDocument } from './document/open-document.ts';
import { WaitingSounds } from './document/waiting-sounds.ts';
import type { Hub } from './hub.ts';
import { soundfilesAt } from './list-folder.ts';

interface Row {
  /** Where the script's path leads, and the state of the file there when it was read. */
  readonly path: string;
  readonly stamp: string;
  readonly raw?: string;
  readonly sound: Soundfile | SoundFailure;
}

const MAX_DETAILS = 24;
/** Bounds the search for missing files, should the user point it at a whole disk. */
const MAX_FOLDERS_SEARCHED = 5000;

function viewOf({ stamp, sound }: Row): SoundView | BrokenSound {
  if ('error' in sound) return { error: sound.error, isMissing: stamp === MISSING };
  const { path, rate, frameCount, channelCount, cues, foldDown, warnings, isSilent } = sound;
  const details = describeSoundfile(infoOf(sound))
    .slice(0, MAX_DETAILS)
    .map((row) => row.join(': '));
  return {
    path,
    stamp,
    rate,
    frameCount,
    channelCount,
    cues,
    foldDown,
    warnings,
    isSilent,
    details,
  };
}

/** The headers of the document's soundfiles, by their paths as the script spells them. */
export class SoundTable {
  /** Replaced, and never changed, so that a loaded mix keeps the sounds it was made with. */
  lookup: SoundLookup<Soundfile> = new Map();
  readonly waiting = new WaitingSounds();
  private rows = new Map<string, Row>();
  private folder = '';

  constructor(
    private readonly hub: Hub,
    private readonly document: OpenDocument,
  ) {
    hub.publish({ sounds: [] });
  }

  get paths(): string[] {
    return [...this.rows.values()].map((row) => row.path);
  }

  /** Where sounds that QRt itself brings in are put. */
  get ownFolder(): string {
    const { writableFolder } = this.document;
    return writableFolder ? join(writableFolder, 'sounds') : this.waiting.folder;
  }

  get entries(): SoundEntries {
    return [...this.rows].map(([written, row]) => [written, viewOf(row)]);
  }

  /** Throws unless the table has this path, and its file can be read. */
  opened(written: string): Soundfile {
    const sound = this.lookup.get(written);
    if (sound && !('error' in sound)) return sound;
    throw new QrtError(sound?.error ?? `${written} is not in the table`);
  }

  /** Makes the table hold these files, reading those that are new, or `stale`. */
  async sync(
    files: ReadonlyMap<string, string | undefined>,
    stale: readonly string[] = [],
  ): Promise<void> {
    const { folder } = this.document;
    const known = new Map(folder === this.folder ? this.rows : []);
    for (const written of stale) known.delete(written);
    for (const [written, { raw }] of known) if (files.get(written) !== raw) known.delete(written);
    if (files.size === this.rows.size && [...files.keys()].every((key) => known.has(key))) return;

    const rows = new Map<string, Row>();
    for (const [written, raw] of files) {
      let row = known.get(written);
      if (!row) {
        const path = findFile(written, folder);
        const stamp = await stampOf(path);
        row = { path, stamp, raw, sound: await loadSound(written, folder, raw) };
      }
      rows.set(written, row);
    }
    this.folder = folder;
    this.adopt(rows);
  }

  /** Listens to the reverb's response, unless that has been done. */
  async checkResponse(written: string): Promise<void> {
    const row = this.rows.get(written);
    if (!row || 'error' in row.sound) return;
    const sound = await asResponse(row.sound);
    if (sound !== row.sound) this.adopt(new Map(this.rows).set(written, { ...row, sound }));
  }

  private adopt(rows: Map<string, Row>): void {
    this.rows = rows;
    this.lookup = new Map([...rows].map(([written, row]) => [written, row.sound]));
    this.hub.publish({ sounds: this.entries });
  }

  /** The rows whose files have changed, gone or come back since they were read. */
  async findChanged(): Promise<string[]> {
    const changed: string[] = [];
    for (const [written, { path, stamp }] of this.rows) {
      if ((await stampOf(path)) !== stamp) changed.push(written);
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
        : await loadSound(path, this.document.folder);
      if ('error' in sound) result.errors.push(this.hub.report(sound.error));
      else result.paths.push(this.spell(sound.path));
    }
    return result;
  }

  /** Looks in `top` and below for files named as the missing ones are; the shallowest wins. */
  async findMissing(top: string): Promise<Result<'findMissingSounds'>> {
    const byName = new Map<string, string[]>();
    const folders = [top];
    for (const [index, folder] of folders.entries()) {
      if (index === MAX_FOLDERS_SEARCHED) break;
      const entries = await readdir(folder, { withFileTypes: true }).catch((error) => {
        if (index === 0) throw fileError('read', folder, error);
        return [];
      });
      for (const entry of entries) {
        const [key, path] = [foldName(entry.name), join(folder, entry.name)];
        if (!entry.isDirectory()) byName.set(key, [...(byName.get(key) ?? []), path]);
        else if (!entry.name.startsWith('.')) folders.push(path);
      }
    }
    return [...this.rows].flatMap(([written, { stamp }]): [string, string][] => {
      const candidates = (stamp === MISSING && byName.get(foldName(fileNameOf(written)))) || [];
      const [best] = candidates.toSorted((a, b) => sharedTail(b, written) - sharedTail(a, written));
      return best ? [[written, this.spell(best)]] : [];
    });
  }
}

/** How many of their last parts two paths share, which tells `a/take.wav` from `b/take.wav`. */
function sharedTail(first: string, second: string): number {
  const [a = [], b = []] = [first, second].map((path) => foldName(path).split(/[\\/]/).reverse());
  const differing = a.findIndex((part, index) => part !== b[index]);
  return differing < 0 ? a.length : differing;
}
